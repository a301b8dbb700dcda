"""Reading waits after a step, opening hours and skip costs."""

from math import inf

import pytest

from tests.support.spreadsheets import checked, problem_of, said

DAY = 1440
MONDAY = "setting,value\nstart,2027-03-08"
SITES = "site,role,x,y\nWorks,plant,0,0\nShop,,1,0\nHotel,,2,0"
DELIVERIES = {"orders": "order,site,collect\nA,Shop,\nB,Hotel,\nC,,yes", "sites": SITES, "settings": MONDAY}


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("wait_minutes", 90), ("wait_hours", 1.5), ("Drying time (h)", 1.5), ("Cooling (min)", 90)],
)
def test_a_wait_is_read_under_its_usual_headings(heading, cell):
    operations = f"order,step,machine,minutes,{heading}\nA,1,Booth,5,{cell}\nA,2,Bench,5,"
    problem = problem_of(orders="order,quantity\nA,3", operations=operations)
    assert [step.wait_minutes for step in problem.orders[0].steps] == [90, 0]


def test_alternatives_share_the_longest_wait():
    operations = "order,step,machine,minutes,wait_minutes\nA,1,Booth,5,20\nA,1,Oven,5,30"
    result = checked(orders="order\nA", operations=operations)
    assert result.problem.waits == {("A", 1): 30}
    assert "The longest counts" in said(result, "warning")


def test_a_sites_own_hours_replace_the_general_ones():
    hours = "site,days,from,to\n,Mon-Fri,08:00,17:00\nShop,Tue,09:00,12:00\nShop,Tue,14:00,15:00"
    shop, hotel, collected = (o.calendar.closed for o in problem_of(**DELIVERIES, opening_hours=hours).orders)
    assert shop[:3] == ((-inf, DAY + 540), (DAY + 720, DAY + 840), (DAY + 900, 8 * DAY + 540))
    assert hotel[:2] == ((-inf, 480), (1020, DAY + 480))
    assert collected == ()


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("Opening times", "Customer,Day,Opens,Closes\nShop,Mon,08:00,12:00"),
        ("Customer opening hours", "Site,Days,Hours\nShop,Mon,08:00-12:00"),
        ("Öffnungszeiten", "Kunde,Wochentag,von,bis\nShop,Mo,08:00,12:00"),
    ],
)
def test_opening_hours_are_read_under_their_usual_names(name, table):
    shop, hotel, _ = problem_of(**DELIVERIES, **{name: table}).orders
    assert (shop.calendar.closed[:2], hotel.calendar.closed) == (((-inf, 480), (720, 7 * DAY + 480)), ())


def test_hours_of_the_plant_are_refused_and_those_of_a_stranger_are_pointed_out():
    plant = checked(**DELIVERIES, opening_hours="site,from,to\nWorks,08:00,17:00")
    assert plant.problem is None
    assert "only customers have opening hours" in said(plant, "error")
    stranger = checked(**DELIVERIES, opening_hours="site,from,to\nHotell,08:00,17:00")
    assert not any(order.calendar.closed for order in stranger.problem.orders)
    assert "Unknown site" in said(stranger, "warning")


@pytest.mark.parametrize("heading", ["skip_cost", "Cost of skipping", "Non-delivery penalty"])
def test_only_a_filled_skip_cost_makes_an_order_optional(heading):
    problem = problem_of(orders=f"order,processing_minutes,{heading}\nA,5,0\nB,5,\nC,5,40")
    assert [order.skip_cost for order in problem.orders] == [0, inf, 40]
    assert problem.optional == {"A", "C"}


@pytest.mark.parametrize("costs", [(40, ""), ("", 40), (40, 40)])
def test_the_skip_cost_of_an_order_with_lines_counts_once(costs):
    problem = problem_of(orders="order,line,processing_minutes,skip_cost\nA,1,5,{}\nA,2,5,{}".format(*costs))
    assert (problem.optional, sum(order.skip_cost for order in problem.orders)) == ({"A/1", "A/2"}, 40)
