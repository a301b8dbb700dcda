"""A named plant in several browsers, and over a restart."""

import secrets
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest

from floor2door.model import Front, InputError, Options
from floor2door.runs.storage import desks
from floor2door.runs.storage.database import now, store_path
from floor2door.runs.storage.desks import DeskStore
from floor2door.runs.storage.plants import Plants
from floor2door.solve import solve
from pages.parts.shell import desk
from pages.parts.shell.workspace import PlanRecord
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
