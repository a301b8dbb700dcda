"""One piece of saved work, and its versioned JSON. Plans are evaluated afresh whenever they are opened."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

from floor2door.model import (
    METHODS,
    SCENARIOS,
    WAITING_RULES,
    Front,
    InputError,
    Options,
    Problem,
    Result,
    Scenario,
)
from floor2door.runs.studies.study import Outcome, Point, Study
from floor2door.tables import Dataset, Table, check_dataset, load, stored
from floor2door.tables.export import front_from_json, front_to_json, result_from_json, result_to_json
from floor2door.tables.export.json_value import Value

Kind = Literal["data set", "scenario", "plan", "front", "sweep"]
Json = dict[str, Any]

FORMAT = 1


@dataclass(frozen=True, slots=True)
class Work:
    """A data set alone; with a scenario and options for it; or with what came of solving it."""

    dataset: Dataset
    scenario: Scenario | None = None
    options: Options | None = None
    outcome: Outcome | None = None

    @property
    def kind(self) -> Kind:
        match self.outcome:
            case Result():
                return "plan"
            case Front():
                return "front"
            case Study():
                return "sweep"
        return "data set" if self.scenario is None else "scenario"

    def facts(self, problem: Problem | None = None) -> Json:
        """What a list of saved work shows without opening each item. `problem` spares checking the data."""
        problem = problem or check_dataset(self.dataset).problem
        facts: Json = {"data": self.dataset.name}
        if problem is not None:
            facts |= {"orders": len(set(problem.lines.values())), "currency": problem.currency}
        match self.outcome:
            case Result(kpis=kpis) if kpis is not None:
                facts |= {"total_cost": kpis.total_cost, "late_orders": kpis.late_orders}
            case Front(plans=results) | Study(results=results):
                facts["plans"] = sum(result.plan is not None for result in results)
        return facts


def _whole(dataset: Dataset) -> Json:
    return stored.dump(dataset, stored.table_to_json)


def work_to_json(work: Work, write: Callable[[Dataset], Json] = _whole) -> Json:
    """`write` gives what stands for a data set in the document."""
    data: Json = {"format": FORMAT, "dataset": write(work.dataset)}
    if work.scenario is not None:
        data["scenario"] = asdict(replace(work.scenario, delta=dict(work.scenario.delta)))
    if work.options is not None:
        data["options"] = asdict(work.options)
    match work.outcome:
        case Result() as result:
            data["plan"] = result_to_json(result)
        case Front() as front:
            data["front"] = front_to_json(front)
        case Study(title=title, points=points):
            entries = [_point_to_json(point, work.dataset, write) for point in points]
            data["sweep"] = {"title": title, "points": entries}
    return data


def _point_to_json(point: Point, shared: Dataset, write: Callable[[Dataset], Json]) -> Json:
    data = {"label": point.label, "plan": result_to_json(point.result)}
    own = point.dataset.fingerprint != shared.fingerprint
    return data | ({"dataset": write(point.dataset)} if own else {})


class Unpacker:
    """Reads documents. Data that several of them share is checked only once."""

    def __init__(self, table: Callable[[Any], Table] = stored.table_from_json) -> None:
        """`table` gives the table that an entry in a data set's document stands for."""
        self._table = table
        self._problems: dict[str, Problem] = {}

    def dataset(self, document: object) -> Dataset:
        return Dataset(**stored.restore(document, self._table))

    def problem(self, dataset: Dataset) -> Problem:
        if dataset.fingerprint not in self._problems:
            self._problems[dataset.fingerprint] = load(dataset)
        return self._problems[dataset.fingerprint]

    def work(self, document: object) -> Work:
        root = Value(document)
        if (version := root["format"].whole()) > FORMAT:
            raise InputError(f"It was saved by a newer Floor2Door (format {version}). Update Floor2Door.")
        dataset = self.dataset(root["dataset"].raw)
        return Work(
            dataset,
            _scenario(root["scenario"]) if root["scenario"] else None,
            _options(root["options"]) if root["options"] else None,
            self._outcome(root, dataset),
        )

    def _outcome(self, root: Value, dataset: Dataset) -> Outcome | None:
        if root["plan"]:
            return result_from_json(root["plan"].raw, self.problem(dataset))
        if root["front"]:
            return front_from_json(root["front"].raw, self.problem(dataset))
        if sweep := root["sweep"]:
            points = tuple(self._point(point, dataset) for point in sweep["points"].elements())
            return Study(sweep["title"].text(), points)
        return None

    def _point(self, value: Value, shared: Dataset) -> Point:
        dataset = self.dataset(value["dataset"].raw) if value["dataset"] else shared
        result = result_from_json(value["plan"].raw, self.problem(dataset))
        return Point(value["label"].text(), dataset, result)


def _scenario(value: Value) -> Scenario:
    """Unlike a plan's scenario, this one keeps the values that the planner set for other scenarios."""
    return Scenario(
        value["name"].choice(SCENARIOS),
        value["waiting"].choice(WAITING_RULES),
        value["epsilon"].number_or_none(least=0),
        value["et_price"].number(least=0),
        {agent: most.number(least=0) for agent, most in value["delta"].members().items()},
        tuple(departure.time() for departure in value["departures"].elements()),
        value["promise"].number(least=0),
    )


def _options(value: Value) -> Options:
    return Options(
        value["method"].choice(METHODS),
        value["time_limit"].number(least=0),
        value["seed"].whole(),
        value["workers"].whole() if value["workers"] else None,
        value["iterations"].whole() if value["iterations"] else None,
        value["skip_unplannable"].raw is True,
        value["points"].whole(),
    )
