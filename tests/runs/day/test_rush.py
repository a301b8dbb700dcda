from dataclasses import replace

import pytest

from floor2door.model import InputError
from floor2door.runs.day.rush import RushOrder, unused_rush_name, with_rush_order
from floor2door.tables import load
from tests.support.runs import dataset

DATA = dataset(
    orders="order,site,x,y,customer,late_weight,due\nA,mill,3,4,Ash,5,40\nB,mill,,,Ash,1,50\nC,yard,6,8,Oak,1,60\n",
    operations="order,step,machine,minutes\nA,1,saw,10\nA,2,saw,5\nB,1,saw,7\nC,1,saw,9\n",
    sites="site,role,x,y\nworks,plant,0,0\n",
    travel="",
)
PROBLEM = load(DATA)
RUSH = RushOrder("RUSH-1", "A", "C", quantity=2, size=1.5, due=90)


def test_a_rush_order_is_made_like_one_order_and_delivered_like_another():
    after = load(with_rush_order(DATA, PROBLEM, RUSH, now=12))
    rush = after.order["RUSH-1"]
    assert (rush.steps, rush.late_weight) == (PROBLEM.order["A"].steps, 5)
    assert (rush.site, rush.customer) == ("yard", "Oak")
    assert (rush.quantity, rush.size, rush.release, rush.due) == (2, 1.5, 12, 90)
    assert (unused_rush_name(PROBLEM), unused_rush_name(after)) == ("RUSH-1", "RUSH-2")


@pytest.mark.parametrize("name", ["", "B"])
def test_a_rush_order_needs_a_new_name(name):
    with pytest.raises(InputError, match="no other order has"):
        with_rush_order(DATA, PROBLEM, replace(RUSH, name=name), now=0)


def test_a_rush_order_whose_model_has_gone_is_refused():
    with pytest.raises(InputError, match="modelled on Z"):
        with_rush_order(DATA, PROBLEM, replace(RUSH, made_like="Z"), now=0)


def test_a_rush_order_leaves_the_other_orders_where_they_go():
    data = dataset(
        orders="order,customer,processing_minutes\nA,Ash,5\nC,Oak,5\n",
        sites="site,role,x,y\nworks,plant,0,0\nAsh,customer,3,4\nOak,customer,6,8\n",
        travel="",
    )
    rush = replace(RUSH, quantity=1, size=1)
    after = with_rush_order(data, load(data), rush, now=0)
    assert [order.site for order in load(after).orders] == ["Ash", "Oak", "Oak"]
    assert after.tables["orders"].columns.isdisjoint({"site", "quantity", "size"})
