"""Measures what each remedy for lateness gains, against a solve of the same length without it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from floor2door.evaluate.hours import TOLERANCE
from floor2door.model import Kpis, Options, Plan, Result, Scenario
from floor2door.runs.executors import SolveTask
from floor2door.runs.requests import BatchRequest, ReplanRequest, SolveRequest
from floor2door.runs.studies.batch import take_best
from floor2door.runs.studies.remedies import Remedy
from floor2door.runs.studies.study import Study
from floor2door.tables import Dataset, load

TITLE = "Trying remedies"
LONGER, PUNCTUAL = "Change nothing, and search longer", "Plan for punctuality first"
NOISE_SHARE = 0.03
"""Without proofs, a gain of less than this share of the lateness is not credited to a remedy."""


@dataclass(frozen=True, slots=True)
class Measured:
    label: str
    dataset: Dataset
    result: Result
    control: Result
    """What it is compared with: the best plan known without this remedy."""
    is_tried: bool = True
    """False if it was stopped too soon for a fair comparison."""

    @property
    def figures(self) -> tuple[Kpis, Kpis] | None:
        """With the remedy and without it."""
        new, old = self.result.kpis, self.control.kpis
        return (new, old) if new and old and self.is_tried else None

    @property
    def gain(self) -> float:
        """The minutes of lateness that it saves. Zero if that is too little to tell from luck."""
        if self.figures is None:
            return 0.0
        new, old = self.figures
        is_exact = self.label == LONGER or self.result.status == self.control.status == "optimal"
        saved = old.tardiness - new.tardiness
        return saved if saved > max(TOLERANCE, 0.0 if is_exact else NOISE_SHARE * old.tardiness) else 0.0


@dataclass(frozen=True, slots=True)
class RemedyTrials:
    dataset: Dataset
    old: Result
    remedies: Sequence[Remedy]
    options: Options

    @property
    def goal(self) -> Scenario:
        """Remedies are tried for punctuality. A goal of cost would spend them on saving money."""
        scenario = self.old.scenario
        return scenario if scenario.has_carrier else Scenario("on-time", scenario.waiting)

    def request(self) -> BatchRequest:
        """The controls come first, so that a Stop leaves every finished remedy with one."""
        cases = {LONGER: self._case(self.dataset, self.old.scenario, {})}
        if self.goal != self.old.scenario:
            cases[PUNCTUAL] = self._case(self.dataset, self.goal, {})
        cases |= {each.label: self._case(each.dataset, self.goal, each.renamed) for each in self.remedies}
        return BatchRequest(self.dataset, cases, TITLE, in_threads=True)

    def _case(
        self, dataset: Dataset, goal: Scenario, renamed: Mapping[str, str]
    ) -> SolveRequest | ReplanRequest:
        assert self.old.plan is not None
        plan = _with_machines(self.old.plan, renamed)
        if plan.now is None:
            return SolveRequest(dataset, goal, self.options, plan)
        return ReplanRequest(dataset, plan, plan.now, goal, self.options)

    def ranked(self, study: Study) -> list[Measured]:
        """By the lateness that each saves, then by late orders and cost. Those not tried come last."""
        results = {point.label: point.result for point in study.points}
        name = PUNCTUAL if PUNCTUAL in results else LONGER
        results[name] = control = self._best_control(results[name], results)
        rows = [self._measured(LONGER, self.dataset, results[LONGER], self.old)]
        if name == PUNCTUAL:
            rows.append(self._measured(PUNCTUAL, self.dataset, control, results[LONGER]))
        for remedy in self.remedies:
            result = self._no_worse(remedy, results[remedy.label], control)
            rows.append(self._measured(remedy.label, remedy.dataset, result, control))
        return sorted(rows, key=_rank)

    def _best_control(self, control: Result, results: Mapping[str, Result]) -> Result:
        """A remedy's plan that makes no use of the remedy shows only that the control was unlucky."""
        plans = [
            _with_machines(plan, {new: old for old, new in remedy.renamed.items()})
            for remedy in self.remedies
            if (plan := results[remedy.label].plan)
        ]
        return take_best(SolveTask(load(self.dataset), self.goal, self.options), control, plans)

    def _no_worse(self, remedy: Remedy, result: Result, control: Result) -> Result:
        """Likewise a remedy may always go unused. The batch has seen to that where no name changes."""
        if not remedy.renamed or control.plan is None:
            return result
        task = SolveTask(load(remedy.dataset), self.goal, self.options)
        return take_best(task, result, [_with_machines(control.plan, remedy.renamed)])

    def _measured(self, label: str, dataset: Dataset, result: Result, control: Result) -> Measured:
        is_tried = self._ran(result) and (control is self.old or self._ran(control))
        return Measured(label, dataset, result, control, is_tried)

    def _ran(self, result: Result) -> bool:
        ended = result.status in ("optimal", "infeasible") or bool(self.options.iterations)
        return result.seconds > (0.0 if ended else self.options.time_limit / 2)


def _rank(row: Measured) -> tuple[float, ...]:
    if row.figures is None:
        return (1.0,)
    new, old = row.figures
    return (0.0, -round(row.gain, 3), new.late_orders - old.late_orders, new.total_cost - old.total_cost)


def _with_machines(plan: Plan, names: Mapping[str, str]) -> Plan:
    if not names:
        return plan
    operations = tuple(replace(op, machine=names.get(op.machine, op.machine)) for op in plan.operations)
    begun = plan.begun and tuple(replace(c, machine=names.get(c.machine, c.machine)) for c in plan.begun)
    return replace(plan, operations=operations, begun=begun)
