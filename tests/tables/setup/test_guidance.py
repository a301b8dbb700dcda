"""Which steps are open, what they propose, and how the columns and places are shown and changed."""

from datetime import datetime

import pytest

from floor2door.tables import check_dataset, load, read_dataset, samples
from floor2door.tables.setup import columns, groups, plant
from floor2door.tables.setup.hours import WEEKDAYS, proposed_shift, with_shifts
from floor2door.tables.setup.next_day import lost_columns
from floor2door.tables.setup.products import with_stock
from floor2door.tables.setup.progress import Review, progress, step_of
from floor2door.tables.setup.start import starts, with_start
from floor2door.tables.table import Field
from tests.support.exports import from_csv, with_next_orders

NOW = datetime(2027, 3, 5, 14, 30)
JOBS = "order,customer,address,postcode\nA,Elm,3 Station Road,WF1 2TE\n"
JOBS += "B,Elm,3 Station Road,WF1 2TE\nC,Fir,,YO1 7FR"


def open_steps(dataset, sample=False):
    return progress(dataset, check_dataset(dataset)).open_steps(Review(), sample)


def in_leeds(dataset):
    return plant.with_plant_at(dataset, plant.find_place(dataset, "ls11 5ad").place, "ls11 5ad")


def test_data_is_not_ready_until_hours_and_production_are_given_or_declined():
    dataset = from_csv(orders="order,product\nA,Stool")
    assert check_dataset(dataset).problem is not None
    assert open_steps(dataset) == ["plant", "machines", "products", "start"]

    assert open_steps(with_start(with_stock(with_shifts(dataset, [WEEKDAYS]), ["Stool"]), NOW)) == []


def test_every_sample_is_done():
    assert {sample.name: open_steps(read_dataset(sample.folder), True) for sample in samples()} == {
        sample.name: [] for sample in samples()
    }


def test_an_error_opens_the_step_that_mends_it():
    dataset = from_csv(
        orders="order,product,postcode,quantity\nA,Stool,LS1 1UR,x\nB,Desk,ZZ99 9ZZ,1",
        operations="product,machine,minutes\nStool,Saw,5",
        sites="site,role,postcode\nP,plant,LS11 5AD",
        vehicles="vehicle,count\nVan,many",
    )
    found = progress(dataset, check_dataset(dataset)).findings
    errors = {step: [each.column for each in found[step] if each.severity == "error"] for step in found}

    assert errors == {
        "columns": ["quantity"],
        "plant": ["postcode"],
        "machines": [],
        "products": ["product"],
        "vehicles": ["count"],
        "start": [],
    }


@pytest.mark.parametrize(
    ("rows", "kind", "moment", "reason"),
    [
        ("A,,2027-03-10", "now", NOW, "Nothing is planned in the past"),
        ("A,,2027-03-01\nB,,2027-03-10", "now", NOW, "1 of the due dates has passed"),
        ("A,2027-03-01,2027-03-10", "now", NOW, "in the past"),
        ("A,2027-03-08 07:00,2027-03-10", "release", datetime(2027, 3, 8, 7), 'under "release"'),
        ("A,2027-03-08 07:00,2027-03-10\nB,,2027-03-09", "now", NOW, "in the past"),
        ("A,2020-01-06,2020-01-10", "release", datetime(2020, 1, 6), "Every due date has passed"),
        ("A,,2020-01-10", "due", datetime(2020, 1, 3), "Every due date has passed"),
        ("A,,2028-01-10", "due", datetime(2028, 1, 3), "months away"),
        ("A,,12:00", "day", datetime(2027, 3, 8), "no date"),
        ("A,,", "now", NOW, "no dates"),
    ],
)
def test_the_start_is_now_unless_the_data_says_otherwise(rows, kind, moment, reason):
    best = starts(with_shifts(from_csv(orders=f"order,release,due\n{rows}"), [WEEKDAYS]), NOW)[0]

    assert (best.kind, best.moment) == (kind, moment)
    assert reason in best.reason


def test_a_start_that_is_set_comes_first_unless_the_orders_are_new():
    dataset = with_start(from_csv(orders="order,due\nA,2027-03-10"), datetime(2027, 3, 4, 6))

    assert [start.kind for start in starts(dataset, NOW)] == ["setting", "now"]
    assert [start.kind for start in starts(dataset, NOW, keep=False)] == ["now", "setting"]


def test_columns_show_how_their_values_were_read_and_take_another_unit():
    text = "Fax;order;quantity;due;service_minutes\n1;A;1.500;03/04/2027;1,5\n2;B;x;13/04/2027;2"
    dataset = from_csv(orders=text)
    table = dataset.tables["orders"]
    shown = {column.heading: column for column in columns.columns(dataset, table, ())}

    assert list(shown) == ["order", "quantity", "due", "service_minutes", "Fax"]
    assert shown["quantity"].samples == (("1.500", "1,500"), ("x", None))
    assert shown["due"].samples[0] == ("03/04/2027", "Sat 3 Apr 2027")
    dataset = columns.with_meaning(dataset, table, 4, Field("service_minutes", "h"))
    service = columns.columns(dataset, dataset.tables["orders"], ())[3]
    assert (service.unit, service.samples[0]) == ("h", ("1,5", "90 min"))


def test_confirmed_columns_are_not_asked_about_again(monkeypatch, tmp_path):
    monkeypatch.setenv("FLOOR2DOOR_HOME", str(tmp_path))
    text = "Job No,Qty,Fax\nA,5,1"
    assert "columns" in open_steps(from_csv(orders=text))

    columns.remember(from_csv(orders=text).tables["orders"])
    assert "columns" not in open_steps(from_csv(orders=text))
    wider = from_csv(orders=text).tables["orders"].with_columns(["collect", "service_minutes"])
    assert "columns" not in open_steps(from_csv(orders=text).with_table(wider))


def test_a_meaning_moves_from_one_column_to_another():
    dataset = from_csv(orders="order,due,Wanted\nA,100,200")
    dataset = columns.with_meaning(dataset, dataset.tables["orders"], 2, Field("due"))

    assert load(dataset).orders[0].due == 200


def test_repeated_errors_are_told_once_with_their_rows():
    rows = "\n".join(f"J{n},{'1' if n == 3 else f'x{n}'}" for n in range(6))
    (group,) = groups.grouped(check_dataset(from_csv(orders=f"order,size\n{rows}")).errors)

    assert (group.place, group.row_list) == ("orders.csv, column size", "2-4, 6-7")
    assert group.message == '5 rows like this one: "x0" is not a number.'


def test_a_flood_of_errors_is_one_group_that_says_there_are_more():
    rows = "\n".join(f"J{n},tbc" for n in range(150))
    (group,) = groups.grouped(check_dataset(from_csv(orders=f"order,size\n{rows}")).errors)

    assert group.message == 'At least 100 rows: "tbc" is not a number.'


def test_the_plant_is_placed_by_its_postcode_and_stays_approximate():
    site = load(in_leeds(from_csv(orders=JOBS))).plant

    assert (site.precision, site.address) == ("postcode", "LS11 5AD")
    assert (site.lat, site.lon) == pytest.approx((53.78, -1.55), abs=0.03)


def test_a_corrected_place_holds_for_its_orders_today_and_tomorrow():
    dataset = in_leeds(from_csv(orders=JOBS))
    elm, fir = plant.whereabouts(dataset).customers
    dataset = plant.with_points(dataset, {site.id: (53.7, -1.4) for site in elm.sites})

    exactness = [(each.name, each.exactness) for each in plant.whereabouts(dataset).customers]
    assert exactness == [("Elm", "as given"), ("Fir", fir.exactness)]
    tomorrow = load(with_next_orders(dataset, from_csv(orders=JOBS.replace("A,", "D,").replace("B,", "E,"))))
    assert [site.id for site in tomorrow.sites if site.lat == 53.7] == ["D", "E"]


@pytest.mark.parametrize(
    ("today", "tomorrow", "corrected"),
    [
        ("order,customer,postcode\nA,Elm,WF1 2TE", "order,customer,postcode\nA,Fir,YO1 7FR", []),
        ("order,postcode\nA,WF1 2TE", "order,postcode\nA,YO1 7FR\nB,WF1 2TE", []),
        (JOBS, JOBS.replace("A,", "D,").replace("C,", "A,"), ["B", "D"]),
    ],
)
def test_a_corrected_place_does_not_pass_to_another_address_with_the_orders_number(
    today, tomorrow, corrected
):
    dataset = plant.with_points(in_leeds(from_csv(orders=today)), {"A": (53.7, -1.4)})
    sites = load(with_next_orders(dataset, from_csv(orders=tomorrow))).sites

    assert sorted(site.id for site in sites if site.lat == 53.7) == corrected
    assert next(site.lat for site in sites if site.id == "A") == pytest.approx(53.96, abs=0.03)


@pytest.mark.parametrize("orders", ["order,lat,lon\nA,52.3,8.9", 'order,coordinates\nA,"52.3, 8.9"'])
def test_a_place_with_coordinates_of_its_own_can_be_moved(orders):
    dataset = plant.with_plant_point(from_csv(orders=orders), (52.1, 8.7))
    problem = load(plant.with_points(dataset, {"A": (52.4, 8.8)}))

    assert [(site.lat, site.lon) for site in problem.sites] == [(52.1, 8.7), (52.4, 8.8)]


def test_no_deliveries_needs_no_plant_and_holds_for_tomorrow():
    dataset = plant.with_deliveries(from_csv(orders=JOBS), False)

    assert all(order.collect for order in load(with_next_orders(dataset, from_csv(orders=JOBS))).orders)
    assert plant.delivers(plant.with_deliveries(dataset, True))


def test_a_correction_does_not_pass_to_an_order_that_has_its_number_days_later():
    dataset = plant.with_points(in_leeds(from_csv(orders="order,postcode\nA,WF1 2TE")), {"A": (53.7, -1.4)})
    for orders in ("B,HG1 2QU", "A,YO1 7FR"):
        dataset = with_next_orders(dataset, from_csv(orders=f"order,postcode\n{orders}"))
    assert load(dataset).sites[1].lat == pytest.approx(53.96, abs=0.03)


def test_the_proposed_hours_let_every_window_be_met():
    orders = "order,earliest,due\nA,2027-03-06 06:00,2027-03-06 07:30\nB,2027-03-08 18:00,2027-03-08 20:00"
    shift = proposed_shift(from_csv(orders=orders))
    assert (shift["days"], str(shift["from"]), str(shift["to"])) == (set(range(6)), "5:00:00", "20:00:00")
    assert proposed_shift(from_csv(orders="order,due\nA,2027-03-06")).values == WEEKDAYS.values


def next_days(dataset, *days):
    for orders in days:
        dataset = with_next_orders(dataset, from_csv(orders=orders))
    return dataset


def test_a_correction_waits_for_a_customer_who_skips_some_days():
    dataset = plant.with_points(in_leeds(from_csv(orders=JOBS)), {"A": (53.7, -1.4), "B": (53.7, -1.4)})
    away, back = "order,customer,postcode\nA,Fir,YO1 7FR", JOBS.replace("A,", "D,").replace("B,", "E,")
    assert 53.7 not in [site.lat for site in load(next_days(dataset, away)).sites]

    dataset = next_days(dataset, away, away, back)
    assert [site.id for site in load(dataset).sites if site.lat == 53.7] == ["D", "E"]
    assert dataset.tables["sites"].texts("site") == ("Plant", "D", "E")


def test_a_correction_for_an_order_with_lines_does_not_pass_to_another_address():
    lines = "order,line,postcode\nA,1,{0}\nA,2,{0}"
    dataset = plant.with_points(in_leeds(from_csv(orders=lines.format("WF1 2TE"))), {"A": (53.7, -1.4)})
    assert load(next_days(dataset, lines.format("YO1 7FR"))).sites[1].lat == pytest.approx(53.96, abs=0.03)


def test_the_planners_own_sites_keep_their_coordinates_from_day_to_day():
    sites = "site,role,town,lat,lon\nP,plant,,53.8,-1.5\nA,,York,53.9,-1.1\nB,,Ripon,54.1,-1.5"
    dataset = from_csv(orders="order\nA", sites=sites)
    assert next_days(dataset, "order\nB", "order\nA").tables["sites"] == dataset.tables["sites"]


def test_a_moved_place_does_not_clash_with_the_coordinates_in_tomorrows_file():
    orders = "order,lat,lon\nA,52.3,8.9"
    dataset = plant.with_points(
        plant.with_plant_point(from_csv(orders=orders), (52.1, 8.7)), {"A": (52.4, 8.8)}
    )
    assert load(next_days(dataset, orders)).sites[1].lat == 52.4
    assert load(next_days(dataset, orders.replace("52.3,8.9", "52.2,8.6"))).sites[1].lat == 52.2


def test_a_column_that_the_next_orders_lack_is_named():
    today = from_csv(orders="order,Due Date,phone,quantity\nA,2027-03-10,1,5")
    assert lost_columns(today, next_days(today, "Qty,order\n4,B")) == ["Due Date"]
    assert lost_columns(today, next_days(today, "Qty,order,window\n4,B,08:00-12:00")) == []


def test_where_nothing_is_made_new_products_ship_from_stock_too():
    dataset = with_stock(from_csv(orders="order,product\nA,Stool"), ["Stool"])
    assert not {"machines", "products"} & set(open_steps(next_days(dataset, "order,product\nB,Desk")))


def test_findings_find_their_step_by_topic_or_setting_whatever_their_words():
    orders = "order,quantity,due\nA,start setting,2027-03-01\nB,country,2027-03-01"
    dataset = from_csv(orders=orders, settings="setting,value\nstart,2027-03-08\ndetour,x\ntimezone,y")
    found = [each for each in check_dataset(dataset).findings if each.severity != "note"]

    assert [(each.column, step_of(dataset, each)) for each in found] == [
        ("quantity", "columns"),
        ("quantity", "columns"),
        ("value", "vehicles"),
        ("value", "start"),
        ("due", "start"),
    ]


def test_a_flood_of_one_text_is_mended_at_once():
    rows = "\n".join(f"J{n},tbc" for n in range(150))
    dataset = from_csv(orders=f"order,size\n{rows}\nK,4")
    (group,) = groups.grouped(check_dataset(dataset).errors)

    assert groups.repeated_text(dataset, group) == "tbc"
    assert [order.size for order in load(groups.with_replaced(dataset, group, "2")).orders] == [2] * 150 + [4]


@pytest.mark.parametrize("orders", ["order,size\nA,x\nB,y", "order\nA\nA\nA"])
def test_cells_that_differ_or_must_differ_are_not_mended_at_once(orders):
    dataset = from_csv(orders=orders)
    (group,) = groups.grouped(check_dataset(dataset).errors)
    assert groups.repeated_text(dataset, group) is None


@pytest.mark.parametrize(
    "tables",
    [
        {"orders": "order,line,town\nA,1,Newport\nA,2,\nB,1,York"},
        {"orders": "order,address,postcode\nA,1 Mill Lane,\nB,,YO1 7FR"},
        {"orders": "order,site\nA,A\nB,B", "sites": "site,town\nA,Nowt\nB,York"},
    ],
)
def test_a_customer_who_is_not_found_gets_a_postcode_or_collects(tables):
    dataset = in_leeds(from_csv(**tables, settings="setting,value\ncountry,GB"))
    lost = plant.whereabouts(dataset).customers[0]
    assert not lost.is_placed

    placed = plant.with_customer_at(dataset, lost, plant.find_place(dataset, "NP20 1GA").place, "NP20 1GA")
    site = load(placed).sites[1]
    assert (site.id, site.precision, site.lat) == ("A", "postcode", pytest.approx(51.59, abs=0.05))
    orders = load(plant.with_collection(dataset, lost)).orders
    assert [order.id for order in orders if not order.collect] == ["B"]
