"""What a planner has said about the day since a plan came into force, in a form that can be stored."""

from dataclasses import asdict, dataclass, field, replace
from datetime import date
from typing import Any

from floor2door.runs.day.events import Event, Stoppage
from floor2door.runs.day.planned import Running, Stage
from floor2door.runs.day.rush import RushOrder


@dataclass
class Journal:
    """Its times count from the start of the plan in force."""

    plant: int
    in_force: int
    """The id of the published plan that it is about."""
    now: float | None = None
    """The new start."""
    first_day: date | None = None
    """The day of minute 0, for data with no start date."""
    from_now: bool | None = None
    """Whether the export's times without a date count from the new start. None until the planner says."""
    marks: dict[str, Stage] = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)
    draft: str | None = None
    """The id of the new plan that was last made from it."""

    @property
    def has_entries(self) -> bool:
        return bool(self.marks or self.events)

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"first_day": self.first_day and self.first_day.isoformat()}

    @classmethod
    def from_json(cls, document: dict[str, Any]) -> "Journal":
        marks = {
            name: Stage(**stage | {"running": stage["running"] and Running(*stage["running"])})
            for name, stage in document["marks"].items()
        }
        events = [
            Stoppage(**each) if "resource" in each else RushOrder(**each) for each in document["events"]
        ]
        first_day = document["first_day"] and date.fromisoformat(document["first_day"])
        return replace(cls(**document), first_day=first_day, marks=marks, events=events)
