from dataclasses import replace

from floor2door import Scenario
from pages.parts.quote.form import ANSWER
from tests.support.pages import field, go, press, shown
from tests.support.runs import dataset

TABLES = {
    "orders": "order,site,product,due\nA,east,chair,20\nB,east,chair,45\n",
    "operations": "product,step,machine,minutes_per_unit\nchair,1,saw,10\n",
    "vehicles": "vehicle,count,cost_per_minute\nvan,4,1\n",
    "travel": "minutes,plant,east\nplant,0,10\neast,10,0\n",
}


def asked(visit):
    app, space = visit("quote", dataset(**TABLES), Scenario())
    space.shown.options = replace(space.shown.options, iterations=5000)
    field(app.number_input, "Seconds").set_value(600)
    return press(app, "Find the earliest"), space


def test_a_quote_changes_nothing_until_it_is_accepted(visit):
    app, space = asked(visit)
    assert "Delivered minute 30" in shown(app) and "A by 10 min" in shown(app)
    assert (len(space.history), list(space.problem.order)) == (1, ["A", "B"])
    press(app, "Accept")
    assert space.problem.order["NEW-1"].due == 30 and not space.is_stale(space.shown)
    assert (space.shown.result.kpis.late_orders, app.title[0].value) == (0, "Plan")


def test_an_answer_goes_when_the_question_changes(visit):
    app, _ = asked(visit)
    field(app.number_input, "Quantity").set_value(2).run()
    assert not app.exception and "Delivered" not in shown(app)


def test_a_search_that_ran_out_of_time_is_warned_of(visit):
    app, space = asked(visit)
    answer = space.notes[ANSWER]

    def warnings(hurried):
        quote = replace(answer.quote, proven=False, sooner=(), hurried=hurried)
        space.notes[ANSWER] = replace(answer, quote=quote)
        return [each.value for each in go(app, "quote").warning if "ran out of time" in each.value]

    assert warnings(hurried=False) == [] and "Nothing much sooner was found" in shown(app)
    (warning,) = warnings(hurried=True)
    assert "Allow more seconds" in warning and "Delivered minute 30" in shown(app)
    assert "Nothing much sooner was found" not in shown(app)


def test_quotes_build_on_the_plan_in_force_and_on_each_other(visit):
    app, space = asked(visit)
    in_force = space.publish(space.shown)
    space.add(replace(in_force, label="A trial", id="trial", published=None))
    assert "Against the plan in force: Mine" in shown(go(app, "quote"))
    press(app, "Accept")
    assert "not published yet" in shown(press(go(app, "quote"), "Find the earliest"))
    # A, the first new order and B have the saw until minute 30, and none of them can give way.
    assert "Delivered minute 50" in shown(app) and space.in_force is in_force


def test_a_measured_remedy_can_be_applied(visit):
    late = {"orders": "order,site,processing_minutes,due\nA,east,10,30\nB,east,100,200\n", "operations": ""}
    app, space = visit(
        "plan", dataset(**TABLES | late | {"vehicles": "vehicle,fixed_cost\nvan,9\n"}), Scenario()
    )
    assert "A limit on trips holds orders back" in shown(app)
    press(go(app, "insights"), "Try remedies")
    assert "90 min → 0 min" in shown(app) and "No gain" in shown(app)
    assert space.problem.vehicles[0].max_trips == 1
    press(app, "Apply")
    assert (space.problem.vehicles[0].max_trips, space.shown.result.kpis.late_orders) == (2, 0)
