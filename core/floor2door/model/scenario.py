"""What to aim for (`Scenario`) and how hard to try (`Options`)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

ScenarioName = Literal[
    "tradeoff", "on-time", "weighted", "agent-bound", "contract", "manufacturer-dominates", "joint"
]
Waiting = Literal["anywhere", "dock", "none"]
Method = Literal["auto", "milp", "search", "benders", "hpso", "rules", "sequential"]

SCENARIOS: tuple[ScenarioName, ...] = get_args(ScenarioName)
WAITING_RULES: tuple[Waiting, ...] = get_args(Waiting)
METHODS: tuple[Method, ...] = get_args(Method)
CARRIER_SCENARIOS: tuple[ScenarioName, ...] = ("contract", "manufacturer-dominates", "joint")


@dataclass(frozen=True, slots=True)
class Scenario:
    """An objective and its bounds."""

    name: ScenarioName = "on-time"
    waiting: Waiting = "anywhere"
    epsilon: float | None = None
    """`tradeoff`: the most weighted earliness and tardiness allowed."""
    et_price: float = 1.0
    """`weighted`: the cost of one unit of weighted earliness and tardiness."""
    delta: Mapping[str, float] = field(default_factory=dict)
    """`agent-bound`: the most minutes of tardiness allowed to each named agent."""
    departures: tuple[float, ...] = ()
    """`contract`: the booked departure times, one vehicle each."""
    promise: float = 0.0
    """Carrier scenarios: minutes from departure to delivery that the carrier promises."""

    @property
    def has_carrier(self) -> bool:
        return self.name in CARRIER_SCENARIOS

    @property
    def carrier_decides(self) -> bool:
        """Whether the manufacturer plans on an estimate, and the carrier then routes for its own cost."""
        return self.name in ("contract", "manufacturer-dominates")

    def trimmed(self) -> "Scenario":
        """This scenario without the options that belong to other scenarios."""
        return Scenario(
            self.name,
            self.waiting,
            epsilon=self.epsilon if self.name == "tradeoff" else None,
            et_price=self.et_price if self.name == "weighted" else 1.0,
            delta=dict(self.delta) if self.name == "agent-bound" else {},
            departures=tuple(sorted(self.departures)) if self.name == "contract" else (),
            promise=self.promise if self.has_carrier else 0.0,
        )


@dataclass(frozen=True, slots=True)
class Options:
    """How a solve is run."""

    method: Method = "auto"
    time_limit: float = 30.0
    """Wall-clock seconds for the whole job. Compiling the kernels, once per install, comes on top."""
    seed: int = 0
    workers: int | None = None
    """Cores to use; all of them by default."""
    iterations: int | None = None
    """Stop `search` and `hpso` after this many iterations, which makes a run repeatable."""
    skip_unplannable: bool = False
    points: int = 10
    """The most plans on a front."""
