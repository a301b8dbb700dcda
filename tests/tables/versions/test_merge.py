"""A new export in a data set that the planner has corrected."""

import random

import pytest

from floor2door.model import InputError
from floor2door.places import look_up
from floor2door.tables import Dataset, check_dataset, load
from floor2door.tables.setup import plant
from floor2door.tables.versions.merge import is_next_export, merge_export, read_export
from tests.support.exports import csv_files, from_csv

HEADINGS = "Job No,Client,Qty,Weight (kg),Required By\n"
MONDAY = HEADINGS + "A,Elm,100,5,13/01/2027 15:00\nB,Fir,200,6,14/01/2027 12:00\nC,Oak,300,7,15/01/2027 12:00"


def merged(before, orders):
    """Through the stored form, as after a restart."""
    before = Dataset.from_json(before.to_json())
    return merge_export(before, read_export(before, csv_files(export=orders)))


def column(dataset, name):
    return {row["order"]: row.get(name) for row in dataset.rows("orders")}


def test_new_changed_and_gone_orders_are_told_apart_whatever_the_formats():
    tuesday = "Qty,Job No,Client,Weight (kg),Required By\n"
    tuesday += "200,B,Fir,6.0,2027-01-14 12:00\n350,C,Oak,8,2027-01-15 12:00\n1,D,Ash,1,2027-01-18 12:00"
    merge = merged(from_csv(export=MONDAY), tuesday)
    assert (merge.new, merge.gone, merge.changed_orders) == (("D",), ("A",), ("C",))
    assert {(each.heading, each.old, each.new) for each in merge.changed} == {
        ("Qty", "300", "350"),
        ("Weight (kg)", "7 kg", "8 kg"),
    }


def test_a_correction_lasts_until_the_export_changes_that_cell():
    dataset = (
        from_csv(export=MONDAY)
        .with_cell("orders", "A", "quantity", "150")
        .with_cell("orders", "B", "size", "9")
    )
    dataset = dataset.with_cell("orders", "B", "late_weight", "5")
    for _ in range(2):
        merge = merged(dataset, MONDAY.replace("A,Elm,100,5", "A,Elm,100,4"))
        dataset = merge.dataset
        assert [(o.quantity, o.size, o.late_weight) for o in load(dataset).orders[:2]] == [
            (150, 4, 1),
            (200, 9, 5),
        ]
        assert (len(merge.kept), merge.overruled) == (3, ())
    assert "Required By" in dataset.tables["orders"].headings

    merge = merged(dataset, MONDAY.replace("A,Elm,100", "A,Elm,120"))
    assert [(each.row, each.typed, each.exported) for each in merge.overruled] == [("A", "150", "120")]
    assert column(merged(merge.dataset, MONDAY).dataset, "quantity")["A"] == "100"


def test_a_correction_that_the_export_has_caught_up_with_is_not_mentioned():
    dataset = from_csv(export=MONDAY).with_cell("orders", "A", "quantity", "150")
    merge = merged(dataset, MONDAY.replace("A,Elm,100", "A,Elm,150"))
    assert (merge.changed, merge.kept, merge.overruled) == ((), (), ())


def test_orders_typed_in_or_deleted_by_hand_stay_so_until_the_export_says_otherwise():
    dataset = from_csv(export=MONDAY).with_rows("orders", [{"order": "RUSH", "quantity": "9", "size": "2"}])
    merge = merged(dataset.without_rows("orders", "order", "C"), MONDAY)
    assert (merge.typed, merge.deleted, merge.new, merge.gone) == (("RUSH",), ("C",), (), ())
    assert [(order.id, order.size) for order in load(merge.dataset).orders] == [
        ("A", 5),
        ("B", 6),
        ("RUSH", 2),
    ]

    merge = merged(
        merge.dataset, MONDAY.replace("C,Oak,300", "C,Oak,301") + "\nRUSH,Ash,10,2,15/01/2027 12:00"
    )
    assert (merge.typed, merge.deleted, merge.new, merge.changed_orders) == ((), (), ("C",), ("RUSH",))


def test_a_gone_order_takes_its_pins_with_it_and_can_be_kept():
    dataset = from_csv(
        export=MONDAY, machines="machine\nSaw", operations="order,machine,minutes\nA,Saw,5\nB,Saw,5\nC,Saw,5"
    )
    dataset = dataset.with_rows("pins", [{"order": "A", "step": "1", "machine": "Saw"}])
    tuesday = MONDAY.replace("A,Elm,100,5,13/01/2027 15:00\n", "")
    merge = merged(dataset.with_cell("orders", "A", "quantity", "150"), tuesday)
    assert [order.id for order in load(merge.dataset).orders] == ["B", "C"]

    kept = merge.keeping(["A"])
    problem = load(kept.dataset)
    assert (kept.gone, kept.new, problem.order["A"].quantity) == (("A",), (), 150)
    assert problem.pins.machines == {("A", 1): "Saw"}
    again = merged(kept.dataset, tuesday)
    assert (again.gone, again.typed) == (("A",), ())


def test_undoing_a_merge_keeps_later_changes_to_the_plant():
    before = from_csv(export=MONDAY, vehicles="vehicle\nvan").with_cell("orders", "A", "quantity", "150")
    merge = merged(before, HEADINGS + "D,Ash,1,1,18/01/2027 12:00")
    later = merge.dataset.with_cell("vehicles", "van", "count", "3").with_cell("orders", "D", "size", "2")
    back = merge.undone(later)
    assert (back.rows("orders"), back.rows("vehicles")) == (before.rows("orders"), later.rows("vehicles"))
    assert [each.typed for each in merged(back, MONDAY).kept] == ["150"]


def test_lines_are_followed_when_their_names_change():
    dataset = from_csv(
        export="order,product,quantity,processing_minutes\n5001,Desk,1,5\n5001,Stool,2,5",
        machines="machine\nSaw",
    )
    dataset = dataset.with_cell("orders", "5001/2", "quantity", "3")
    dataset = dataset.with_rows("progress", [{"order": "5001/2", "status": "done"}])
    merge = merged(dataset, "order,product,quantity,processing_minutes\n5001,Stool,2,5")
    assert (merge.gone, merge.new, merge.renamed) == (("5001/1",), (), {"5001/2": "5001"})
    assert [(o.id, o.quantity, o.steps) for o in load(merge.dataset).orders] == [("5001", 3, ())]


def test_lines_in_a_table_of_their_own_are_compared_and_kept():
    def export(*lines):
        orders = "\n".join(dict.fromkeys(f"{line.split(',')[0]},Elm" for line in lines))
        return from_csv(
            orders=f"order,customer\n{orders}", lines="\n".join(["order,line,product,quantity", *lines])
        )

    merge = merge_export(
        export("1,1,Desk,1", "1,2,Stool,2", "2,1,Desk,5"), export("1,1,Desk,4", "1,3,Bench,1")
    )
    assert (merge.new, merge.gone, merge.changed_orders) == (("1/3",), ("1/2", "2"), ("1/1",))
    assert [order.id for order in load(merge.keeping(["2"]).dataset).orders] == ["1/1", "1/3", "2"]


def test_a_customer_whose_address_was_completed_stays_placed_after_days_away():
    headings = "order,customer,address,postcode\n"
    dataset = from_csv(export=headings + "A,Elm,The Old Mill,\nB,Fir,9 Church Lane,YO1 7FR")
    dataset = plant.with_plant_at(dataset, look_up("LS11 5AD", "GB").place)
    elm = next(each for each in plant.whereabouts(dataset).customers if each.name == "Elm")
    dataset = plant.with_customer_at(dataset, elm, look_up("HG1", "GB").place)
    point = load(dataset).sites[1].lat
    for day in ("C,Fir,9 Church Lane,YO1 7FR", "D,Fir,9 Church Lane,YO1 7FR", "E,Elm,The Old Mill,"):
        dataset = merged(dataset, headings + day).dataset
    assert (load(dataset).sites[1].id, load(dataset).sites[1].lat) == ("E", point)


def test_a_customer_without_an_address_who_was_placed_by_a_click_stays_placed():
    headings = "order,customer,postcode\n"
    dataset = from_csv(export=headings + "A,Elm,\nB,Fir,YO1 7FR")
    dataset = plant.with_plant_at(dataset, look_up("LS11 5AD", "GB").place)
    dataset = plant.with_points(dataset, {"A": (53.9, -1.5)})
    for day in ("A,Elm,", "C,Fir,YO1 7FR", "D,Elm,\nE,Elm,HG1 1AA"):
        dataset = merged(dataset, headings + day).dataset
    assert [site.lat == 53.9 for site in load(dataset).sites[1:]] == [True, False]
    assert check_dataset(merged(dataset, headings + "D,Oak,").dataset).problem is None


def test_typed_coordinates_outlast_an_export_that_brings_its_own_sites():
    def export(*sites):
        orders = "".join(f"\nJ{site[0]},{site.split(',')[0]}" for site in sites)
        return from_csv(orders="order,site" + orders, sites="\n".join(["site,lat,lon", *sites]))

    dataset = plant.with_plant_point(export("Elm,52.3,8.9", "Fir,52.2,8.8"), (52.1, 8.7))
    dataset = merge_export(plant.with_points(dataset, {"Elm": (52.4, 8.9)}), export("Fir,52.25,8.8")).dataset
    dataset = merge_export(dataset, export("Elm,52.3,8.9", "Fir,52.25,8.8")).dataset
    assert [site.lat for site in load(dataset).sites] == [52.1, 52.4, 52.25]


def test_headings_keep_the_meaning_that_the_plant_gave_them():
    dataset = from_csv(orders="order,Qx,Zy\nA,5,1").with_setting("orders.Qx", "quantity")
    dataset = dataset.with_cell("orders", "A", "late_weight", "2").with_setting("orders.Zy", "size")
    merge = merged(dataset, "order,Qx,Zy\nA,5,2\nB,7,3")
    assert [(order.quantity, order.size) for order in load(merge.dataset).orders] == [(5, 2), (7, 3)]
    assert merge.overruled == ()


def test_only_files_like_the_last_export_are_taken_for_the_next():
    dataset = from_csv(export=MONDAY, machines="machine\nSaw")
    assert is_next_export(dataset, from_csv(tuesday=MONDAY))
    assert not is_next_export(dataset, from_csv(orders="order,due\nA,5"))
    assert not is_next_export(dataset, from_csv(export=MONDAY, vehicles="vehicle\nvan"))
    with pytest.raises(InputError, match="No orders were found"):
        read_export(dataset, csv_files(machines="machine\nSaw"))


@pytest.mark.parametrize("seed", range(5))
def test_over_many_days_each_cell_is_the_latest_word_of_the_planner_or_the_export(seed):
    rng, export = random.Random(seed), {f"J{n}": "1" for n in range(6)}

    def text():
        return "order,quantity\n" + "\n".join(map(",".join, rng.sample(list(export.items()), len(export))))

    dataset, expected = from_csv(export=text()), dict(export)
    for day in range(2, 8):
        corrected = rng.choice(list(export))
        expected[corrected] = str(100 + day)
        dataset = dataset.with_cell("orders", corrected, "quantity", expected[corrected])
        gone, changed = rng.sample(list(export), 2)
        for each in (export, expected):
            del each[gone]
            each |= {changed: str(day), f"N{day}": "1"}
        merge = merged(dataset, text())
        dataset = merge.dataset
        assert (merge.new, merge.gone, merge.changed_orders) == ((f"N{day}",), (gone,), (changed,))
        assert column(dataset, "quantity") == expected


@pytest.mark.parametrize(
    "tables",
    [
        {"orders": "order,customer,product\n5001,Elm,Desk"},
        {"orders": "order,customer\n5001,Elm", "lines": "order,product\n5001,Desk"},
    ],
)
def test_a_row_named_as_a_line_is_added_to_its_order(tables):
    dataset = from_csv(**tables).with_rows(
        "orders", [{"order": "5001/2", "product": "Stool"}, {"order": "7/2"}]
    )
    assert [(order.id, order.line_of) for order in load(dataset).orders] == [
        ("5001/1", "5001"),
        ("5001/2", "5001"),
        ("7/2", None),
    ]
    with pytest.raises(InputError, match="there already"):
        dataset.with_rows("orders", [{"order": "5001/2", "product": "Bench"}])
