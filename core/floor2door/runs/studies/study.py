"""Several labelled solves that belong together, such as the values of a sweep."""

from dataclasses import dataclass

from floor2door.model import Front, Progress, Quote, Result
from floor2door.tables import Dataset


@dataclass(frozen=True, slots=True)
class Point:
    label: str
    dataset: Dataset
    """The data this point was solved with."""
    result: Result


@dataclass(frozen=True, slots=True)
class Study:
    """One point for each case, in order. A case without a plan stays in, with its status and reason."""

    title: str
    points: tuple[Point, ...]

    @property
    def results(self) -> tuple[Result, ...]:
        return tuple(point.result for point in self.points)

    def __getitem__(self, label: str) -> Result:
        return {point.label: point.result for point in self.points}[label]


@dataclass(frozen=True, slots=True)
class StudyProgress(Progress):
    study: Study | None = None
    """The points so far. Set only when one of them has changed."""


Outcome = Result | Front | Study | Quote
