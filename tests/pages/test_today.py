"""The Today page on the furniture example, which has no start date."""

import pytest

from floor2door.model import Scenario
from pages.parts.adjust import solving
from pages.parts.shell import desk
from tests.support.pages import SEARCH, field, go, metric, press, shown
from tests.support.runs import sample


@pytest.fixture
def today(visit, monkeypatch):
    monkeypatch.setattr(solving, "_effort", lambda space, limit: SEARCH)
    app, space = visit("today", sample("furniture-example"), Scenario())
    assert "There is no plan in force yet" in app.info[0].value
    space.publish(space.shown)
    field(go(app, "today").number_input, "New start").set_value(5).run()
    return app, space


def event(app, kind):
    app.pills[0].set_value(kind).run()
    assert not app.exception
    return app


def moved(app):
    return dict(app.dataframe[0].value[["Order", "Change"]].values)


def test_a_breakdown_a_rush_order_and_a_cancellation(today):
    app, space = today
    before = space.dataset
    next(box for box in event(app, "Breakdown").selectbox if box.label == "Machine").set_value("M2")
    field(app.number_input, "Down until").set_value(105).run()
    assert "M2 down from" in shown(press(app, "Add"))
    field(event(app, "Rush order").text_input, "New order").set_value("J1").run()
    assert "a name that no other order has" in shown(press(app, "Add"))
    field(app.text_input, "New order").set_value("*rush*").run()
    field(event(press(app, "Add"), "Cancellation").selectbox, "Cancelled order").set_value("J2").run()
    assert "J2: cancelled" in shown(press(app, "Add"))

    assert "1 cancelled (J2)" in shown(press(app, "Plan from"))
    assert moved(app)["*rush*"].startswith("New, on") and "later" in moved(app)["J1"]
    assert float(metric(app, "Minutes early or late")) > space.in_force.result.kpis.weighted_et
    assert (list(space.problem.order), space.problem.machine["M2"].calendar.closed) == (
        ["J1", "J3", "*rush*"],
        ((0, 100),),
    )
    assert "against" not in shown(go(app, "adjust"))

    assert "Rush order *rush*" in shown(press(go(app, "today"), "Back to steps"))
    assert space.dataset.fingerprint == before.fingerprint and space.shown is space.in_force


def test_an_overrun_a_failed_delivery_and_a_holiday_and_then_the_next_round(today):
    app, space = today
    first = min(space.in_force.result.plan.trips, key=lambda trip: trip.departure)
    field(app.number_input, "New start").set_value(first.departure + 1).run()
    assert "delivery failed, waiting until" in shown(press(event(app, "Failed delivery"), "Add"))
    assert "Closed from" in shown(press(event(app, "Holiday"), "Add"))
    assert "60 min left" in shown(press(event(app, "Step overrunning"), "Add"))
    press(app, "Plan from")
    draft = space.shown
    assert any(order.running for order in draft.problem.orders)
    assert min(trip.departure for trip in draft.result.plan.trips) >= 1440 - first.departure - 1

    space.publish(draft)
    assert "The new plan is in force" in go(app, "today").success[0].value
    assert "You have reported" not in shown(press(app, "Plan again"))


def test_errors_in_the_data_and_a_start_in_the_past_are_told(today):
    app, space = today
    assert "can't be before" in shown(field(app.number_input, "New start").set_value(-5).run())
    space.edit(space.dataset.with_cell("orders", "J1", "size", "heavy"))
    assert '"heavy" is not a number' in shown(field(app.number_input, "New start").set_value(5).run())


def test_with_every_order_delivered_the_next_plan_is_empty(today):
    app, space = today
    field(app.number_input, "New start").set_value(5000).run()
    assert "3 delivered" in shown(press(app, "Plan from"))
    space.publish(space.shown)
    assert "no open orders" in shown(press(go(app, "today"), "Plan again"))


def test_a_new_plan_can_have_another_aim_and_outlasts_a_restart(today):
    app, space = today
    space.scenario = Scenario("weighted", et_price=2)
    field(app.run().checkbox, "Scenario page").check().run()
    press(app, "Plan from")
    desk._browsers.clear()
    assert "A new plan from" in app.run().info[0].value
    (browser,) = desk._browsers.values()
    assert browser.space is not space and browser.space.shown.result.scenario == space.scenario
    press(app, "Back to steps")
    assert not browser.space.is_stale(browser.space.in_force)


def test_ticks_and_events_outlast_a_restart_and_are_not_dropped_without_a_word(today):
    app, space = today
    for kind in ("Step overrunning", "Breakdown", "Rush order"):
        press(event(app, kind), "Add")
    (journal,) = space.journals.values()
    desk._browsers.clear()
    assert "60 min left" in shown(app.run()) and field(app.number_input, "New start").value == 5
    (browser,) = desk._browsers.values()
    assert browser.space is not space and list(browser.space.journals.values()) == [journal]

    browser.space.publish(browser.space.in_force, "Another")
    assert "without what you had reported: 2 events and the ticks on J" in shown(app.run())


def test_from_a_sample_the_page_leads_back_to_the_plant_and_its_ticks(today):
    app, space = today
    press(event(app, "Step overrunning"), "Add")
    space.open(sample("time-windows"))
    assert "60 min left" in shown(press(app.run(), "Open "))
