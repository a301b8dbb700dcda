import pytest

from floor2door import InputError, Options, load, quote, solve
from floor2door.runs.adjust.new_order import (
    Destination,
    NewOrder,
    accepted,
    customers,
    products,
    with_new_order,
)
from tests.support.runs import dataset, sample

TABLES = {
    "orders": "order,customer,product,quantity,size,x,y,due\nA,Ash,chair,4,2,0,10,500\n",
    "operations": "product,step,machine,minutes_per_unit\nchair,1,saw,5\nstool,1,saw,2\n",
    "sites": "site,role,x,y\nworks,plant,0,0\nElm,customer,20,0\n",
    "settings": "setting,value\nspeed_kmh,60\n",
    "travel": "",
}


def added(data, product, to, quantity=6, **fields):
    problem = load(data)
    to = customers(data, problem)[to] if isinstance(to, str) else to
    return with_new_order(
        data, problem, NewOrder("N", products(data, problem)[product], quantity, to, **fields)
    )


def facts(problem):
    order = problem.order["N"]
    return (
        order.steps[0].modes[0].minutes,
        order.size,
        problem.travel.minutes[0, problem.site_index[order.site]],
    )


@pytest.mark.parametrize(
    ("product", "to", "expected"),
    [
        ("chair", "Ash", (30, 3, 10)),
        ("stool", "Elm", (12, 1, 20)),
        ("chair", Destination("Oak", place="3, -4"), (30, 3, 5)),
        ("chair", Destination("Oak"), (30, 3, 0)),
    ],
)
def test_the_work_the_load_and_the_drive_follow_from_the_form(product, to, expected):
    assert facts(added(dataset(**TABLES), product, to)[1]) == expected


def test_an_order_keeps_its_place_when_the_one_it_was_copied_from_is_gone():
    data, _ = added(dataset(**TABLES), "chair", "Ash")
    assert facts(load(data.without_rows("orders", "order", "A"))) == (30, 3, 10)


def test_sites_that_are_named_after_customers_stay_so():
    data = dataset(**TABLES | {"orders": "order,customer,product,due\nA,Elm,chair,500\n"})
    problem = added(data, "chair", Destination("Oak", place="3, 4"))[1]
    assert [order.site for order in problem.orders] == ["Elm", "Oak"]


def test_a_town_is_placed_and_an_unknown_one_is_refused():
    data = sample("furniture-plant")
    problem = added(data, "Wardrobe", Destination(place="Göttingen"))[1]
    site = problem.sites[problem.site_index[problem.order["N"].site]]
    assert (site.lat, site.lon) == pytest.approx((51.53, 9.93), abs=0.05)
    with pytest.raises(InputError, match="Xyzzyq"):
        added(data, "Wardrobe", Destination(place="Xyzzyq"))


def test_a_new_place_is_refused_beside_a_travel_table():
    with pytest.raises(InputError, match=r"travel\.csv, which has none for a new place"):
        added(dataset(), "Like order A", Destination(place="3, 4"))


def test_accepting_makes_the_quoted_time_the_due_time():
    data, search = dataset(**TABLES), Options("search", time_limit=600, iterations=3000)
    old = solve(load(data), options=search)
    data, problem = added(data, "stool", "Elm", release=1 / 3)
    offer = quote(problem, old.plan, ["N"], options=search).earliest
    _, promised, result = accepted(data, problem, offer)
    assert promised.order["N"].due == pytest.approx(32 + 1 / 3)
    assert result.evaluation.valid and result.kpis.tardiness == 0


@pytest.mark.parametrize(("size", "share"), [(None, 0.06), (40, 0.04)])
def test_a_load_in_kilograms_is_not_read_as_the_vehicles_tonnes(size, share):
    data = dataset(
        **TABLES | {"orders": "order,customer,product,quantity,x,y\nA,Ash,chair,4,0,10\n"},
        products="product,size_per_unit (kg)\nchair,10\n",
        vehicles="vehicle,capacity (t)\nvan,1\n",
    )
    problem = added(data, "chair", "Ash", size=size)[1]
    assert problem.order["N"].size / problem.vehicles[0].capacity == pytest.approx(share)
    in_file = load(
        data.with_rows("orders", [{"order": "N", "site": "Elm", "product": "chair", "size (kg)": "50"}])
    )
    assert in_file.order["N"].size / in_file.vehicles[0].capacity == pytest.approx(0.05)


def test_a_later_line_hands_on_what_its_order_gives_once():
    orders = (
        "order,customer,x,y,size,processing_minutes,service_minutes,late_penalty\nA,Ash,0,10,42,90,15,2\n"
    )
    lines = "order,line,product,quantity\nA,1,chair,4\nA,2,table,2\n"
    problem = added(dataset(**TABLES | {"orders": orders, "operations": ""}, lines=lines), "table", "Ash", 3)[
        1
    ]
    assert facts(problem) == (90, 21, 10)
    assert (problem.order["N"].service_minutes, problem.order["N"].late_penalty) == (15, 2)


def test_a_new_order_keeps_its_load_in_data_that_has_lost_its_model():
    data = dataset(**TABLES)
    new = NewOrder("N", products(data, load(data))["chair"], 6, Destination(site="Elm"))
    later = dataset(**TABLES | {"orders": TABLES["orders"].replace("A,Ash", "B,Ash")})
    assert facts(with_new_order(later, load(later), new)[1]) == (30, 3, 20)


def test_a_line_hands_on_only_the_steps_of_its_own_product():
    orders = "order,customer,product,x,y\nA,Ash,chair,0,10\nA,Ash,table,0,10\n"
    steps = "order,product,step,machine,minutes\nA,chair,1,saw,11\nA,table,1,saw,22\n"
    problem = added(dataset(**TABLES | {"orders": orders, "operations": steps}), "table", "Ash")[1]
    assert [mode.minutes for step in problem.order["N"].steps for mode in step.modes] == [22]
