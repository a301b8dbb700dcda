"""The Data page, from a planner's own files to data that is ready."""

import pytest
from playwright.sync_api import expect

from floor2door.tables import load

SITES = "site,role,lat,lon\nPlant,plant,52.1,8.7\nNorth,,52.3,8.9\nSouth,,51.8,8.6"


@pytest.fixture
def data(new_planner):
    return new_planner().open("data")


def upload(planner, label="Upload CSV files", **texts):
    files = [
        {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()}
        for name, text in texts.items()
    ]
    uploader = planner.page.get_by_test_id("stFileUploader").filter(has_text=label)
    uploader.locator("input[type=file]").set_input_files(files)
    sees(planner, "Undo")


def sees(planner, text):
    expect(planner.page.get_by_test_id("stMain")).to_contain_text(text)
    planner.settle()


def edit_cell(planner, x, row, text):
    """The grid is a canvas, so a cell is found by its place."""
    canvas = planner.page.get_by_test_id("stDataFrame").first
    canvas.scroll_into_view_if_needed()
    canvas.dblclick(position={"x": x, "y": 52 + 35 * row}, delay=50)
    field = planner.page.locator("#portal textarea, #portal input").first
    field.fill(text)
    field.press("Enter")
    planner.settle()


def test_an_orders_file_alone_is_completed_and_replaced_the_next_day(data):
    orders = "Order ID;Latitude;lng;Processing time (h);Due Date\n"
    orders += "{};52,3;8,9;1,5;03/04/2027\n007;51,8;8,6;0,5;05/04/2027"
    upload(data, export=orders.format("A"))
    sees(data, "The plant is missing")
    data.click("Day-first: 3 April 2027")
    data.page.get_by_label("Plant latitude", exact=True).fill("52.1")
    data.page.get_by_label("Plant longitude", exact=True).fill("8.7")
    data.page.get_by_label("Number of machines", exact=True).fill("2")
    data.click("Use these facts")
    sees(data, "is ready: 2 orders")

    data.click("Replace only the orders")
    upload(data, "New orders", tomorrow=orders.format("B") + "\nC;52,0;8,5;1;06/04/2027")
    sees(data, "is ready: 3 orders")
    data.click("Download")
    with data.page.expect_download() as download:
        data.click("This data as CSV files")
    problem = load({"data.zip": download.value.path().read_bytes()})
    assert [order.id for order in problem.orders] == ["B", "007", "C"]
    assert (len(problem.machines), problem.plant.lat, problem.clock.start.month) == (2, 52.1, 4)


def test_findings_show_names_as_typed_and_go_as_cells_are_mended(data):
    name = "<b>x</b> **y** `z`"
    upload(data, orders=f"size,order,site\n-1,A,North\n{name},B,South", sites=SITES)
    sees(data, "2 errors to mend")
    row = data.page.get_by_test_id("stTable").get_by_role("row").filter(has_text="is not a number")
    assert [text.strip() for text in row.get_by_role("cell").all_inner_texts()][1:5] == [
        "orders.csv",
        "3",
        "size",
        f'"{name}" is not a number.',
    ]
    edit_cell(data, 250, 0, "2")
    sees(data, "1 error to mend")
    edit_cell(data, 250, 1, "3")
    sees(data, "is ready: 2 orders")


def test_columns_are_mapped_on_screen_and_remembered(data):
    upload(data, x17="Beleg,Wohin,Farbe\nA,North,rot", sites=SITES)
    sees(data, "There is no orders table")
    data.choose("Beleg", "order").choose("Wohin", "site")
    data.click("Apply and remember")
    sees(data, "is ready: 1 order")
    upload(data, x18="Beleg,Wohin,Farbe\nB,North,rot\nC,South,blau", sites=SITES)
    sees(data, "is ready: 2 orders")


def test_one_click_plans_the_rest(data):
    upload(
        data,
        orders="order,site,size\nSmall,North,1\nHuge,South,99",
        sites=SITES,
        vehicles="vehicle,capacity\nvan,10",
        settings="setting,value\nmethod,rules",
    )
    sees(data, "No plan could serve 1 order")
    data.page.get_by_role("button", name="Leave out 1 order and plan the rest").click()
    data.arrive("Plan")
    sees(data, "Huge")


def test_samples_and_the_template(data):
    data.choose("Or open a sample", "Three furniture orders")
    sees(data, "furniture-example is ready: 3 orders")
    data.click("Download")
    with data.page.expect_download() as download:
        data.click("Template for Excel")
    assert len(load({"template.xlsx": download.value.path().read_bytes()}).orders) == 2
