from dataclasses import replace

import pytest

from floor2door.model import Front, Options, Pins, Result, Scenario, VehiclePin
from floor2door.solve import pareto
from pages.parts.shell.workspace import MOST_PLANS, PlanRecord, Workspace
from tests.support.runs import sample


@pytest.fixture
def space():
    return Workspace(sample("carrier-contract"))


def record_in(space):
    return PlanRecord(
        "", space.dataset, space.problem, space.options, Result(space.scenario, "auto", "unknown")
    )


def test_an_edit_keeps_the_planners_choices_but_a_changed_setting_wins(space):
    space.scenario = replace(space.scenario, waiting="dock", promise=3)
    space.edit(space.dataset.with_setting("vehicle_price", "10"))
    assert (space.scenario.waiting, space.scenario.promise) == ("dock", 3)
    space.edit(space.dataset.with_setting("promise", "9"))
    assert (space.scenario.waiting, space.scenario.promise) == ("dock", 9)


def test_choices_outlive_an_error_in_the_data(space):
    good = space.dataset
    space.scenario = replace(space.scenario, promise=3)
    space.edit(good.with_cell("orders", "J1", "quantity", "many"))
    assert space.problem is None
    space.edit(good)
    assert (space.scenario.name, space.scenario.promise) == ("contract", 3)


def test_other_data_brings_its_own_scenario(space):
    space.scenario = replace(space.scenario, epsilon=5)
    space.open(sample("two-agents"))
    assert space.scenario == space.problem.scenario


def test_a_plan_is_out_of_date_only_while_the_data_differs(space):
    record = space.add(record_in(space))
    space.edit(record.dataset.with_setting("vehicle_price", "10"))
    assert space.is_stale(record)
    space.edit(record.dataset)
    assert not space.is_stale(record)


def test_old_plans_are_dropped_but_never_the_one_on_screen(space):
    first = space.add(record_in(space))
    for _ in range(MOST_PLANS + 5):
        space.add(record_in(space), show=False)
    assert (len(space.history), space.history[0], space.shown) == (MOST_PLANS, first, first)


def test_moves_by_hand_take_one_place_in_the_history_and_are_undone_one_by_one(space):
    solved = space.add(record_in(space))
    for _ in range(2):
        moved = replace(solved.result, method="manual")
        space.add_edit(replace(record_in(space), result=moved, parent=space.shown))
    second, first = space.shown, space.shown.parent
    assert (space.history, second.before_edits) == ([solved, second], solved)
    space.undo(second)
    assert (space.history, space.shown) == ([solved, first], first)
    space.undo(second)  # A second click on the same button.
    assert space.shown is first
    space.undo(first)
    assert (space.history, space.shown) == ([solved], solved)


def test_undoing_a_replan_takes_its_event_out_of_the_data(space):
    solved = space.add(record_in(space))
    space.edit(solved.dataset.with_setting("vehicle_price", "10"))
    space.undo(space.add(replace(record_in(space), parent=solved, data_before=solved.dataset)))
    assert (space.shown, space.dataset) == (solved, solved.dataset)


def test_a_later_plan_joins_only_the_fronts_for_its_own_data():
    space = Workspace(sample("furniture-example"))
    quick = Options("search", 600, workers=1, iterations=1000)
    cheapest, *_, punctual = pareto(space.problem, Scenario("tradeoff"), quick).plans
    first = space.add(replace(record_in(space), result=punctual, front=Front((punctual,))))
    later = replace(record_in(space), result=cheapest, label="Cheapest")

    pinned = space.dataset.with_pins(Pins(vehicles={"J1": VehiclePin("V3")}))
    space.add(replace(later, dataset=pinned))
    space.add_edit(replace(later, result=replace(cheapest, method="manual")))
    assert (first.front.plans, first.front_note) == ((punctual,), "")

    space.add(later)
    assert [result.plan for result in first.front.plans] == [cheapest.plan, punctual.plan]
    assert (first.result, "Cheapest" in first.front_note) == (punctual, True)
