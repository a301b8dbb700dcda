from dataclasses import replace
from datetime import datetime

from floor2door.evaluate import evaluate
from floor2door.model import Clock, Plan
from floor2door.views.gantt import gantt, row_names
from floor2door.views.gantt.folds import folds
from floor2door.views.orders import order_table
from tests.support.plans import showcase
from tests.support.tiny import closed


def traces(figure):
    return {trace.name: trace for trace in figure.data}


def spans(trace):
    return [(start, start + length) for start, length in zip(trace.base, trace.x, strict=True)]


def test_everything_lies_where_the_plan_has_it():
    drawn = traces(gantt(*showcase()))
    assert spans(drawn["Late order"]) == [(0, 5), (8, 13)]
    assert spans(drawn["Paused"]) == [(0, 13)]
    assert spans(drawn["Closed"]) == [(5, 8)]
    assert spans(drawn["Changeover"]) == [(13, 15)]
    assert spans(drawn["Step"]) == [(15, 20)]
    assert spans(drawn["Loading"]) == [(20, 22), (0, 2)]
    assert spans(drawn["Trip"]) == [(22, 67), (2, 22)]
    assert spans(drawn["Road wait"]) == [(42, 57)]
    assert [drawn[kind].x for kind in ("Late", "On time", "Early")] == [(32,), (57,), (12,)]
    assert drawn["Window"].x == (22, 30, None, 57, 70, None, 20, 40, None)


def test_lateness_does_not_rest_on_colour():
    drawn = traces(gantt(*showcase()))
    assert len({drawn[kind].marker.symbol for kind in ("Late", "On time", "Early")}) == 3
    assert drawn["Late order"].marker.pattern.shape != drawn["Step"].marker.pattern.shape
    key = drawn["Step of a late order"].marker
    assert key.pattern == drawn["Late order"].marker.pattern
    assert key.color not in drawn["Trip"].marker.color


def test_steps_have_the_colour_of_their_trip():
    drawn = traces(gantt(*showcase()))
    first, second = drawn["Trip"].marker.color
    assert drawn["Step"].marker.color == (first,) != (second,)


def test_a_highlight_dims_the_other_orders_and_trips():
    drawn = traces(gantt(*showcase(), "B"))
    assert drawn["Step"].marker.opacity is None
    assert max(drawn["Late order"].marker.opacity) < 0.5
    assert [opacity == 1 for opacity in drawn["Trip"].marker.opacity] == [True, False]
    assert drawn["Step"].customdata == (["B"],)


def test_a_bar_across_a_clock_change_ends_at_the_right_time():
    # The first trip leaves at 01:52 and is back 45 minutes later, which the clock calls 03:37.
    trips = traces(gantt(*showcase(clock=Clock(datetime(2026, 3, 29, 1, 30), "Europe/Berlin"))))["Trip"]
    assert (trips.base[0], trips.x[0]) == ("2026-03-29 01:52:00", 105 * 60_000)


def test_no_bar_runs_backwards_in_the_repeated_hour():
    figure = gantt(*showcase(clock=Clock(datetime(2026, 10, 25, 2, 30), "Europe/Berlin")))
    assert (
        min(length for trace in figure.data if trace.type == "bar" and trace.base for length in trace.x) > 0
    )


def test_filters_leave_out_rows_and_times():
    problem, plan, evaluation = showcase()
    assert row_names(problem, plan) == ["M1", "van 1", "van 2"]
    figure = gantt(problem, plan, evaluation, only=["M1", "van 1"], between=(14, 25), windows=False)
    assert figure.layout.yaxis.ticktext == ("M1", "van 1")
    assert set(traces(figure)) == {"Changeover", "Step", "Loading", "Trip"}


def test_a_replanned_plan_shows_now_and_history_on_a_machine_that_is_gone():
    problem, plan, evaluation = showcase()
    figure = gantt(replace(problem, machines=()), replace(plan, now=21), evaluation)
    assert "M1" in figure.layout.yaxis.ticktext
    assert [(note.x, note.text) for note in figure.layout.annotations] == [(21, "<b>now</b>")]


def test_an_empty_plan_can_be_drawn():
    problem = showcase()[0]
    assert set(traces(gantt(problem, Plan(), evaluate(problem, Plan())))) == set()


def test_names_are_not_markup():
    assert "<i>" not in str(gantt(*showcase("<i>x</i>")).update_traces(customdata=None).to_dict())


def test_the_table_lists_deliveries_in_turn():
    table = order_table(*showcase())
    assert table[["Order", "Status", "Late (min)", "Vehicle", "Stop"]].to_numpy().tolist() == [
        ["C", "◆ Early", 0, "van 2", 1],
        ["A", "▲ Late", 2, "van 1", 1],
        ["B", "On time", 0, "van 1", 2],
    ]
    assert "Agent" not in table


def test_only_long_spans_in_which_all_is_closed_and_idle_are_folded():
    early, late, never = closed((500, 1440)), closed((100, 200), (700, 1500)), closed()
    assert folds([early, late, never], [], 0, 2000) == [(700, 1440)]
    assert folds([early, late], [(600, 1000)], 0, 2000) == [(1000, 1440)]
    assert folds([never], [], 0, 2000) == []
