from dataclasses import replace

from floor2door.evaluate import changes
from floor2door.model import Front
from floor2door.views import summaries
from floor2door.views.changes import change_rows, changes_summary, orders_to_highlight
from floor2door.views.gantt.filters import time_marks, trips_in_view
from tests.support.plans import result_with, showcase
from tests.support.tiny import order, tiny

PROBLEM, PLAN, EVALUATION = showcase()
KPIS = EVALUATION.kpis


def test_time_spent_lists_the_figures_that_the_data_has():
    line = "Driving **50 min** · Waiting on the road **15 min** · Changeovers **2 min**"
    assert summaries.time_spent(PROBLEM, KPIS) == line
    assert summaries.time_spent(tiny(order("A", 5, collect=True)), KPIS) == ""


def test_time_spent_gives_the_old_value_of_a_figure_that_changed():
    line = summaries.time_spent(PROBLEM, replace(KPIS, km=1234.5), replace(KPIS, driving_minutes=130))
    assert line.startswith("Driving **50 min** (was 2 h 10 min) · Distance **1,234.5 km** · Waiting")


def test_two_plans_are_compared_in_a_sentence():
    old, new = result_with(100, 1000).kpis, replace(result_with(20, 1100).kpis, late_orders=0)
    assert summaries.kpi_difference(PROBLEM, new, old) == (
        "costs **100 (10%) more**, with **80 fewer** weighted minutes early or late "
        "and **1 fewer late order**"
    )
    assert summaries.kpi_difference(PROBLEM, old, old).startswith("costs the same, with as many")


def test_a_step_along_a_front_is_priced():
    front = Front((result_with(100, 1000), result_with(20, 1160)))
    steps = [summaries.step_text(PROBLEM, front, *move) for move in [(0, 1), (1, 0), (1, 2)]]
    assert steps == [
        "Paying **160** more buys **80** fewer weighted minutes early or late (2 a minute).",
        "Accepting **80** more weighted minutes early or late saves **160** (2 a minute).",
        "",
    ]
    assert summaries.best_so_far(PROBLEM, front).startswith("**Best so far:** 2 plans, costing from 1")


def test_a_new_order_is_counted_listed_and_highlighted():
    found = changes(replace(PLAN, trips=PLAN.trips[:1]), PLAN)
    assert changes_summary(found).startswith("Orders: **1** new.")
    assert orders_to_highlight(found) == ["C"]
    (row,) = change_rows(PROBLEM, EVALUATION, found)
    assert list(row.values()) == ["C", "", "minute 12", "8 min early", "New, on van 2"]


def test_time_marks_are_round_and_few():
    assert time_marks(3, 612) == range(0, 616, 5)
    assert time_marks(0, 365 * 1440).step == 2 * 1440


def test_the_map_follows_the_filter_unless_that_leaves_no_trip():
    filters = [(None, None), ((30, 40), None), (None, ["van 2"]), ((500, 600), None)]
    assert [trips_in_view(PROBLEM, PLAN, *each) for each in filters] == [None, [0], [1], None]
