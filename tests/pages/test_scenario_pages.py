"""Each scenario, from the sample that opens with it. tests/browser checks that its charts are drawn."""

import re
from dataclasses import replace

import pytest

from floor2door.model import Front, Options, Scenario
from tests.support.pages import field, figure, go, metric, press, shown
from tests.support.runs import sample


def make_plan(app):
    return go(press(app, "Make a plan"), "plan")


def test_time_windows_and_what_waiting_and_planning_together_are_worth(visit):
    app, space = visit("scenario", sample("time-windows"))
    space.options = Options(time_limit=100)
    assert "Proven optimal" in shown(make_plan(app))
    press(go(app, "insights"), "Compare the waiting rules")
    assert re.search(r"Forbidding waits on the road costs .* minutes", shown(app))
    assert re.search(
        r"Planning together costs .* minutes", shown(press(app, "Compare with planning in turn"))
    )
    chooser = field(go(press(app, "Production first"), "plan").selectbox, "Plan on screen")
    assert chooser.options[chooser.index] == "2. Production first"


def test_planning_in_turn_is_not_offered_with_optional_orders(visit):
    data = sample("furniture-example").with_cell("orders", "J1", "skip_cost", "1000000")
    app, _ = visit("insights", data, Scenario())
    assert "empty the orders' skip costs" in app.info[0].value
    assert not any("planning in turn" in button.label for button in app.button)


def test_an_agent_stays_within_its_bound_which_can_be_traded(visit):
    app, _ = visit("scenario", sample("two-agents"))
    assert "Suggested range" in shown(app)
    label = next(
        text for text in figure(make_plan(app), "agents")["layout"]["yaxis"]["ticktext"] if ">A<" in text
    )
    late, bound = (float(number.replace(",", "")) for number in re.findall(r"\d[\d,.]*", label))
    assert late <= bound

    press(go(app, "tradeoff"), "Find the trade-off")
    assert "Tardiness of A" in figure(app, "front_chart")["layout"]["xaxis"]["title"]["text"]
    assert "from the most punctual plan found to the cheapest" in shown(go(app, "scenario"))


def test_the_chart_zooms_in_on_plans_that_crowd_at_the_punctual_end(visit):
    app, space = visit("scenario", sample("furniture-example"), Scenario("tradeoff"))
    result = space.shown.result

    def plan_at(late, cost):
        kpis = replace(result.kpis, weighted_et=late, total_cost=cost)
        return replace(result, evaluation=replace(result.evaluation, kpis=kpis))

    figures = [(9000, 10), (100, 50), (20, 60), (10, 70), (0, 80)]
    space.shown.front = Front(tuple(plan_at(*each) for each in figures))
    assert figure(go(app, "tradeoff"), "front_chart")["layout"]["xaxis"]["autorange"]
    field(app.toggle, "the 4 most punctual").set_value(True).run()
    layout = figure(app, "front_chart")["layout"]
    assert (layout["xaxis"]["range"], layout["yaxis"]["range"]) == ([-10, 110], [47, 83])


def test_the_contract_has_the_papers_accounts(visit):
    app, space = visit("scenario", sample("carrier-contract"))
    space.options = replace(space.options, iterations=4000)
    go(make_plan(app), "carrier")
    labels = ("Manufacturer's estimate", "Manufacturer's cost", "Carrier's cost")
    assert [metric(app, label) for label in labels] == ["900", "500", "435"]
    press(app, "Plan as one company")
    assert re.search(r"One company would save \d.* where the two pay 935", shown(app))
    field(app.number_input, "Try promises").set_value(1).run()
    chart = figure(press(app, "Vary the promise"), "promise")
    assert "Promised delivery time" in chart["layout"]["xaxis"]["title"]["text"]

    field(go(app, "scenario").text_input, "Booked departures").set_value("12, noon-ish").run()
    assert "noon-ish" in app.error[0].value.replace("\\", "")
    assert field(app.button, "Make a plan").disabled


def test_the_manufacturer_picks_the_departures(visit):
    app, _ = visit("scenario", sample("carrier-dominates"))
    assert metric(make_plan(app), "Trips") == "2"
    assert metric(go(app, "carrier"), "Manufacturer's estimate") == "540"


@pytest.mark.parametrize(
    ("name", "aim"), [("carrier-joint", "one company"), ("weighted-fleet", "for each weighted")]
)
def test_the_other_samples_are_one_click_from_a_plan(visit, name, aim):
    app, _ = visit("scenario", sample(name))
    assert aim in shown(make_plan(app))


def test_the_plan_shows_driving_distance_waiting_and_changeovers(visit):
    app, _ = visit("scenario", sample("furniture-plant"))
    line = r"Driving \d.+ · Distance [\d,.]+ km · Waiting on the road \d.+ · Changeovers \d"
    assert re.search(line, shown(make_plan(app)))
