"""Orders that gain and lose lines from one export to the next."""

from dataclasses import replace

import pytest

from floor2door.evaluate import changes
from floor2door.model import Scenario
from floor2door.runs.day.lines import new_names, with_new_names
from floor2door.runs.day.planned import Stage
from floor2door.runs.day.roll import request, rolled
from floor2door.runs.day.ticks import tick_list
from floor2door.tables.versions.merge import merge_export, read_export
from tests.support.days import RULES, day_at, first_plan, next_plan
from tests.support.runs import dataset

ROUTINGS = "product,step,machine,minutes\ndesk,1,saw,20\nshelf,1,drill,60\nstool,1,lathe,90\nbench,1,saw,5"


def export(*products, status=""):
    return "\n".join(["order,site,product,status", *(f"A,mill,{name},{status}" for name in products)])


def published(*products, operations=ROUTINGS):
    tables = {"orders": export(*products), "operations": operations, "vehicles": "vehicle\nvan"}
    travel, settings = "minutes,plant,mill\nplant,0,30\nmill,30,0", "setting,value\nstart,2027-03-08 06:00"
    return first_plan(
        dataset(**tables, machines="machine\nsaw\ndrill\nlathe", travel=travel, settings=settings)
    )


def day_with(in_force, now, text):
    added = read_export(in_force.dataset, {"next.csv": text.encode()})
    return day_at(in_force, now, merge_export(in_force.dataset, added).dataset)


def planned(day, marks=None):
    return next_plan(day, rolled(day, tick_list(day, marks or {})))


def minutes_left(in_force):
    return {o.product: sum(step.modes[0].minutes for step in o.steps) for o in in_force.problem.orders}


@pytest.mark.parametrize("products", [("shelf", "stool"), ("desk", "stool"), ("stool",)])
def test_a_missing_line_is_cancelled_unless_it_is_still_open(products):
    before, left = published("desk", "shelf", "stool"), {"desk": 0, "shelf": 30, "stool": 60}
    day = day_with(before, 30, export(*products))
    assert {day.whole.order[name].product for name in day.missing} == left.keys() - products
    after = planned(day)
    assert minutes_left(after) == {name: left[name] for name in products}
    assert after.problem.closed == dict.fromkeys(day.missing, "cancelled")

    ticks = tick_list(day, {})
    kept = planned(day, {name: ticks[name].closed_as(None) for name in day.missing})
    assert minutes_left(kept) == left
    old = with_new_names(before.result, new_names(before.dataset, kept.dataset)).plan
    assert not changes(replace(old, clock=day.clock), replace(kept.result.plan, clock=kept.problem.clock))
    assert request(day, kept.dataset, kept.problem, Scenario(), RULES).plan == old


def test_yesterdays_progress_is_no_news_when_a_line_is_renamed():
    day = day_with(published("shelf", "stool"), 30, export("stool"))
    second = planned(day)
    for products, left in ((("stool",), {"stool": 20}), (("bench", "stool"), {"bench": 5, "stool": 20})):
        assert minutes_left(planned(day_with(second, 40, export(*products, status="Open")))) == left


def test_a_missing_line_comes_back_with_its_own_steps():
    before = published("desk", "shelf", operations="order,step,machine,minutes\nA/1,1,saw,20\nA/2,1,drill,60")
    day = day_with(before, 0, export("shelf"))
    assert {o.product: o.steps[0].modes[0].machine for o in day.whole.orders} == {
        "desk": "saw",
        "shelf": "drill",
    }


def test_an_order_that_is_being_made_keeps_its_finished_lines():
    ticks = tick_list(day_with(published("desk", "shelf"), 30, export("desk", "shelf", status="WIP")), {})
    assert ticks["A/1"].stage == Stage(1) and not any(tick.is_guess for tick in ticks.values())
