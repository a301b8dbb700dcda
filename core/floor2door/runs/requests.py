"""What a job can be asked to do. A scenario or options of None mean the data set's own."""

from collections.abc import Mapping
from dataclasses import dataclass

from floor2door.model import Options, Plan, Scenario
from floor2door.tables import Dataset


@dataclass(frozen=True, slots=True)
class SolveRequest:
    dataset: Dataset
    scenario: Scenario | None = None
    options: Options | None = None
    start: Plan | None = None
    keep_close: bool = False


@dataclass(frozen=True, slots=True)
class ParetoRequest:
    dataset: Dataset
    scenario: Scenario | None = None
    options: Options | None = None
    agent: str | None = None
    start: Plan | None = None


@dataclass(frozen=True, slots=True)
class ReplanRequest:
    dataset: Dataset
    plan: Plan
    now: float
    scenario: Scenario | None = None
    options: Options | None = None


@dataclass(frozen=True, slots=True)
class SolveFromRequest:
    dataset: Dataset
    plan: Plan
    """An older plan. Its `clock` says when it started."""
    freeze: float = 0.0
    scenario: Scenario | None = None
    options: Options | None = None


@dataclass(frozen=True, slots=True)
class QuoteRequest:
    dataset: Dataset
    """With the new orders."""
    plan: Plan
    orders: tuple[str, ...]
    now: float | None = None
    scenario: Scenario | None = None
    options: Options | None = None


@dataclass(frozen=True, slots=True)
class SweepRequest:
    dataset: Dataset
    vary: str
    """As for `--vary`, such as `promise=0,5,10`."""
    scenario: Scenario | None = None
    options: Options | None = None
    start: Plan | None = None
    cluster: str | None = None


@dataclass(frozen=True, slots=True)
class BatchRequest:
    dataset: Dataset
    cases: Mapping[str, SolveRequest | ReplanRequest]
    """By label."""
    title: str = ""
    in_threads: bool = False
    """For short searches, which would spend much of their time on starting a process each."""


Request = (
    SolveRequest
    | ParetoRequest
    | ReplanRequest
    | SolveFromRequest
    | QuoteRequest
    | SweepRequest
    | BatchRequest
)
