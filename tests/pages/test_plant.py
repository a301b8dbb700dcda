"""A named plant in several browsers, and over a restart."""

import secrets
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest

from floor2door.model import Front, InputError, Options, Scenario
from floor2door.runs.storage import desks
from floor2door.runs.storage.database import now, store_path
from floor2door.runs.storage.desks import DeskStore
from floor2door.runs.storage.plants import Plants
from floor2door.solve import solve
from floor2door.tables import SCHEMA
from floor2door.tables.versions.day import DAY
from floor2door.views.escape import md
from pages.parts.data import sources
from pages.parts.shell import desk
from pages.parts.shell.workspace import PlanRecord
from tests.support.exports import csv_files
from tests.support.pages import field, go, press, shown
from tests.support.runs import dataset

TOMORROW = "order,processing_minutes,due,agent\nB,10,90,south\n"


@pytest.fixture(autouse=True)
def _home(monkeypatch, tmp_path):
    monkeypatch.setenv("FLOOR2DOOR_HOME", str(tmp_path))


def arrive(token=None):
    """The workspace that a browser finds on a server that has just started."""
    return desk._returning(DeskStore(token or secrets.token_hex(16))).space


def leave(space, token):
    DeskStore(token).save(desk._desk_of(space))


@pytest.fixture
def ann():
    space = arrive()
    space.open(dataset())
    space.keep_as_plant("Works")
    return space


def plan(space, label="Plan"):
    result = solve(space.problem, options=Options("rules"))
    return space.add(PlanRecord(label, space.dataset, space.problem, space.options, result))


def change(space, *cell):
    space.edit(space.dataset.with_cell(*cell))


def cell(space, table, column):
    return space.dataset.rows(table)[0][column]


def orders(space):
    return [order.id for order in space.problem.orders]


def next_day(space):
    space.edit(
        space.dataset.updated_by(
            replace(dataset(), tables={"orders": dataset(orders=TOMORROW).tables["orders"]})
        )
    )


def test_a_new_browser_opens_on_the_plant_as_it_was_last_edited(ann):
    change(ann, "vehicles", "van", "count", "3")
    next_day(ann)
    bob = arrive()
    assert (bob.plant.name, bob.dataset.fingerprint, bob.shown) == ("Works", ann.dataset.fingerprint, None)


def test_a_new_browser_gets_the_plan_in_force_and_no_unpublished_work(ann):
    published = ann.publish(plan(ann), "Monday")
    next_day(ann)
    plan(ann)
    bob = arrive()
    assert (bob.history, bob.shown.label, orders(bob)) == ([bob.in_force], "Monday", ["A", "B"])
    assert (bob.shown.result.plan, bob.is_stale(bob.shown)) == (published.result.plan, False)

    ann.publish(ann.shown, "Tuesday")
    bob.refresh()
    assert (bob.shown.label, orders(bob), bob.is_stale(bob.shown)) == ("Tuesday", ["B"], False)
    tuesday, monday = Plants().published(bob.plant.id)
    assert (tuesday.label, len(arrive().published_record(monday).problem.orders)) == ("Tuesday", 2)


def test_unpublished_work_outlasts_a_restart_and_a_look_at_a_sample(ann):
    ann.publish(plan(ann))
    next_day(ann)
    record = plan(ann, "Mine")
    record.front = Front((record.result,))
    ann.options = replace(ann.options, seed=7)
    leave(ann, "ann")
    back = arrive("ann")
    assert (orders(back), back.options.seed, back.in_force) == (["B"], 7, back.history[0])
    assert (back.shown.label, back.shown.result.plan) == ("Mine", record.result.plan)
    assert back.shown.result is back.shown.front.plans[0]

    back.open(desk.first_sample())
    change(back, "vehicles", back.problem.vehicles[0].id, "count", "9")
    leave(back, "ann")
    back = arrive("ann")
    assert (back.plant, cell(back, "vehicles", "count")) == (None, "9")
    with pytest.raises(InputError, match="other data"):
        back.publish(back.shown)
    back.open_plant(ann.plant.id)
    assert (back.dataset.fingerprint, back.shown.label) == (ann.dataset.fingerprint, "Mine")


def test_two_browsers_that_edit_one_table_keep_both_changes(ann):
    bob = arrive()
    change(ann, "vehicles", "van", "count", "3")
    bob.edit(
        bob.dataset.with_cell("vehicles", "van", "fixed_cost", "7").with_rows(
            "vehicles", [{"vehicle": "bike"}]
        )
    )
    ann.refresh()
    for space in (ann, bob, arrive()):
        assert [(each.id, each.count, each.fixed_cost) for each in space.problem.vehicles] == [
            ("van", 3, 7),
            ("bike", 1, 0),
        ]
        assert space.copy.news.clashes == []
    assert "vehicles: bike was added" in ann.copy.news.changes


def test_when_two_browsers_change_one_cell_both_are_told(ann):
    bob = arrive()
    change(ann, "vehicles", "van", "count", "3")
    change(bob, "vehicles", "van", "count", "4")
    ann.refresh()
    assert bob.copy.news.clashes == ['vehicles, van: your count of "4" replaced their "3"']
    assert ann.copy.news.changes == ['vehicles, van: count went from "3" to "4"']


def test_a_day_published_elsewhere_does_not_replace_unpublished_work(ann):
    bob = arrive()
    change(bob, "orders", "A", "due", "77")
    next_day(ann)
    change(ann, "vehicles", "van", "count", "3")
    bob.refresh()
    assert (orders(bob), cell(bob, "vehicles", "count"), bob.copy.behind) == (["A", "B"], "3", False)
    ann.publish(plan(ann))
    bob.refresh()
    assert (cell(bob, "orders", "due"), bob.copy.behind) == ("77", True)
    bob.drop_unpublished()
    assert (bob.dataset.fingerprint, bob.copy.behind) == (ann.dataset.fingerprint, False)


def test_publishing_an_older_plan_does_not_undo_changes_to_the_plant(ann):
    record = plan(ann)
    change(ann, "vehicles", "van", "count", "3")
    ann.publish(record)
    bob = arrive()
    assert (cell(bob, "vehicles", "count"), bob.in_force.dataset.fingerprint) == (
        "3",
        record.dataset.fingerprint,
    )


def test_a_deleted_plant_leaves_its_data_on_screen_and_nothing_in_the_store(ann):
    ann.publish(plan(ann))
    Plants().delete(ann.plant.id)
    change(ann, "vehicles", "van", "count", "3")
    assert (ann.plant, ann.lost_plant, cell(ann, "vehicles", "count")) == (None, "Works", "3")
    assert stored("parts") == stored("published") == 0


def test_an_edit_that_cannot_be_saved_is_saved_later(ann):
    content = store_path().read_bytes()
    store_path().write_text("not a database, " * 20)
    change(ann, "vehicles", "van", "count", "3")
    assert (cell(ann, "vehicles", "count"), "damaged" in ann.unsaved) == ("3", True)
    store_path().write_bytes(content)
    ann.refresh()
    assert (cell(arrive(), "vehicles", "count"), ann.unsaved) == ("3", "")


def stored(table):
    with closing(sqlite3.connect(store_path())) as database:
        return database.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


def test_browsers_that_never_return_leave_nothing_behind(ann, monkeypatch):
    monkeypatch.setattr(desks, "MOST_DESKS", 3)
    plants_own = stored("parts")
    for number in range(6):
        space = arrive()
        space.open(dataset(orders=TOMORROW.replace("90", str(number))))
        leave(space, f"visitor {number}")
    assert (stored("desks"), stored("parts")) == (3, plants_own + 3)
    monkeypatch.setattr(desks, "now", lambda: now() + timedelta(days=desks.KEPT_DAYS + 1))
    leave(ann, "ann")
    assert (stored("desks"), stored("parts")) == (1, plants_own)


def test_a_browser_that_was_left_on_an_unchanged_sample_comes_back_to_its_plant(ann):
    next_day(ann)
    fingerprint = ann.dataset.fingerprint
    ann.open(desk.first_sample())
    leave(ann, "ann")
    Plants().create("Somebody else's", dataset())
    back = arrive("ann")
    assert (back.plant.name, back.dataset.fingerprint) == ("Works", fingerprint)


def test_each_table_is_known_to_be_the_days_or_the_plants():
    """A new table is shared at once, unless it is added to `DAY`."""
    plants = "products operations machines vehicles sites travel distances setups shifts opening_hours breaks"
    assert SCHEMA.keys() - set(DAY) <= {*plants.split(), "settings"}


def test_a_machine_renamed_with_its_downtime_is_renamed_for_everyone(ann):
    ann.edit(ann.dataset.with_rows("downtime", [{"machine": "saw", "from": "0", "to": "5"}]))
    ann.publish(plan(ann))
    renamed = ann.dataset.with_cell("machines", "saw", "machine", "lathe")
    ann.edit(renamed.with_cell("downtime", "saw", "machine", "lathe"))
    assert [machine.id for machine in arrive().problem.machines] == ["lathe"]


def upload(space, **texts):
    sources._take_files(space, csv_files(**texts))


def test_an_upload_starts_a_plant_or_merges_into_one_and_either_can_be_taken_back(visit):
    app, space = visit("data", dataset())
    space.keep_as_plant("Works")
    upload(space, tuesday=TOMORROW)
    assert (space.plant.name, orders(space)) == ("Works", ["B"])
    assert md("0 new, 1 changed and 1 gone") in field(app.run().expander, "The new export").label

    press(app, "Start another plant")
    assert ([each.name for each in Plants().all()], list(space.dataset.tables)) == (
        ["tuesday", "Works"],
        ["orders"],
    )
    press(app, "Undo")
    assert ([each.name for each in Plants().all()], orders(space)) == (["Works"], ["A", "B"])


def test_plans_are_published_on_the_plan_page_and_found_under_saved_work(visit):
    app, space = visit("plan", dataset(), Scenario())
    assert "will be kept as a plant" in shown(app)
    assert "In force" in shown(press(app, "Publish it"))
    next_day(space)
    plan(space, "Tuesday")
    press(app.run(), "Publish it")

    *_, monday = Plants().published(space.plant.id)
    go(app, "saved").button(key=f"show_published_{monday.id}").click().run()
    assert "Not in force" in shown(app)
    assert (space.shown.label, space.in_force.label, orders(space)) == ("Mine", "Tuesday", ["B"])


def test_a_home_that_cannot_be_written_gives_a_warning_and_the_work_goes_on(visit, monkeypatch, tmp_path):
    app, space = visit("plan", dataset(), Scenario())
    (tmp_path / "file").touch()
    monkeypatch.setenv("FLOOR2DOOR_HOME", str(tmp_path / "file" / "folder"))
    assert "Not published" in shown(press(app, "Publish it"))

    monkeypatch.setenv("FLOOR2DOOR_HOME", str(tmp_path))
    space.keep_as_plant("Works")
    store_path().write_text("not a database, " * 20)
    change(space, "vehicles", "van", "count", "3")
    assert "Your latest changes are not saved" in shown(go(app, "data"))
    assert cell(space, "vehicles", "count") == "3"


def test_an_earlier_plan_that_is_published_again_brings_back_its_orders_and_their_places(ann):
    monday = ann.publish(plan(ann))
    ann.edit(ann.dataset.updated_by(dataset(orders=TOMORROW, travel="minutes,plant,B\nplant,0,30\nB,30,0")))
    ann.publish(plan(ann))
    ann.publish(monday)
    for space in (ann, arrive()):
        assert (orders(space), space.is_stale(space.in_force)) == (["A", "B"], False)
    assert len(Plants().published(ann.plant.id)) == 3
