"""Backups with plants, the frozen files of format 2, and a store that is old, emptied or read-only."""

import io
import os
import random
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from floor2door.model import InputError
from floor2door.runs.storage import database, pieces
from floor2door.runs.storage.backup import Backups
from floor2door.runs.storage.database import acknowledge_emptied, store_path, was_emptied
from floor2door.runs.storage.desks import DeskStore
from floor2door.runs.storage.plants import Plants
from floor2door.runs.storage.store import Store
from floor2door.tables import load
from floor2door.tables.versions.merge import merge_export, read_export
from tests.support.runs import dataset

DATA = Path(__file__).parents[2] / "data"
VERSION_2 = DATA / "saved-v2"
BACKUP = (VERSION_2 / "backup.zip").read_bytes()


def restore(folder, dump):
    with closing(sqlite3.connect(store_path(folder))) as connection:
        connection.executescript(dump.read_text())


def orders(data):
    return [order.id for order in load(data).orders]


def assert_whole(folder):
    plants = Plants(folder)
    (plant,), (item,) = plants.all(), Store(folder).items()
    assert (plant.name, Store(folder).load(item.id).outcome.kpis.total_cost) == ("Works", 200)
    published = plants.published(plant.id)
    assert ([each.label for each in published], plant.in_force) == (["Tuesday", "Monday"], published[0].id)
    works = [plants.plan(each)[0] for each in published]
    assert [sorted(work.outcome.evaluation.deliveries) for work in works] == [["B", "C"], ["A", "B"]]
    assert all(work.outcome.evaluation.valid for work in works)

    data = plants.load(plant.id)[1]
    assert (orders(data.shared), orders(data.latest)) == (["B", "C"], ["B", "D"])
    export = b"order,customer,address,processing_minutes,due,x,y\nB,Fir,High Street,10,50,6,8\n"
    added = read_export(data.latest, {"orders.csv": export + b"E,Elm,Mill Lane,10,99,3,4"})
    corrections = [(each.row, each.column, each.typed) for each in merge_export(data.latest, added).kept]
    assert corrections == [("B", "due", "55"), ("E", "x", "2")]


@pytest.mark.parametrize("source", ["store.sql", "backup.zip", "*.piece"])
def test_work_saved_by_version_2_still_opens(tmp_path, source):
    """The files are frozen. If this fails, add a migration: never write them anew."""
    if source == "store.sql":
        restore(tmp_path, VERSION_2 / source)
        desk = DeskStore("0" * 32, tmp_path).load()
        assert (orders(desk.dataset), desk.options.seed, desk.copies[0].has_unpublished) == (
            ["B", "D"],
            3,
            True,
        )
        assert [plan.label for plan in desk.plans] == ["Monday", "Tuesday", "Wednesday"]
        assert (desk.shown, desk.plans[2].front.plans) == (desk.plans[2].id, (desk.plans[2].result,))
    else:
        Backups(tmp_path).import_(*(path.read_bytes() for path in VERSION_2.glob(source)))
    assert_whole(tmp_path)


def export_all(folder):
    return Backups(folder).export(
        [item.id for item in Store(folder).items()], [p.id for p in Plants(folder).all()]
    )


def test_a_backup_of_any_size_comes_in_pieces_that_can_be_uploaded(tmp_path, monkeypatch):
    Backups(tmp_path).import_(BACKUP)
    assert not Backups(tmp_path).may_need_pieces()
    monkeypatch.setattr(pieces, "LARGEST", 1500)
    assert Backups(tmp_path).may_need_pieces()
    files = pieces.cut(export_all(tmp_path))
    assert len(files) > 2
    assert max(map(len, files)) < 1500 * 10 / 9

    elsewhere = Backups(tmp_path / "elsewhere")
    with pytest.raises(InputError, match=r"missing ones: 2\."):
        elsewhere.import_(files[0], *files[2:])
    with pytest.raises(InputError, match="cut short"):
        elsewhere.import_(files[0][:-1], *files[1:])
    elsewhere.import_(*reversed(files))
    assert_whole(tmp_path / "elsewhere")


def test_importing_again_overwrites_nothing(tmp_path):
    imported = [Backups(tmp_path).import_(BACKUP) for _ in range(2)]
    assert [(each.plants, each.published) for each in imported] == [(["Works"], 2), (["Works (2)"], 2)]


def test_one_damaged_item_does_not_keep_the_rest_from_being_restored(tmp_path):
    Backups(tmp_path).import_(BACKUP)
    with closing(sqlite3.connect(store_path(tmp_path))) as connection, connection:
        connection.execute("UPDATE items SET document = '{'")
        monday = "SELECT digest FROM published WHERE label = 'Monday'"
        connection.execute(f"UPDATE parts SET content = x'00' WHERE digest = ({monday})")
    imported = Backups(tmp_path / "elsewhere").import_(export_all(tmp_path))
    assert (imported.items, imported.plants, imported.published) == ([], ["Works"], 1)
    assert [line.partition(":")[0] for line in imported.left_out] == ["On time", "Monday"]


@pytest.mark.parametrize("seed", range(20))
def test_what_is_imported_from_a_damaged_backup_can_be_opened_and_the_rest_is_named(tmp_path, seed):
    rng, content = random.Random(seed), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(BACKUP)) as source, zipfile.ZipFile(content, "w") as target:
        victim = rng.choice(["backup.json", rng.choice(source.namelist())])
        for name in source.namelist():
            text = bytearray(source.read(name))
            if name == victim:
                text[rng.randrange(len(text))] = rng.choice(b"x7[ ")
            target.writestr(name, text)
    try:
        imported = Backups(tmp_path).import_(content.getvalue())
    except InputError:
        assert not store_path(tmp_path).exists()
        return
    plants = Plants(tmp_path)
    opened = [plants.plan(each) for plant in plants.all() for each in plants.published(plant.id)]
    opened += [plants.load(plant.id) for plant in plants.all()]
    opened += [Store(tmp_path).load(item.id) for item in Store(tmp_path).items()]
    assert (len(opened) == 4) != bool(imported.left_out)


def test_a_store_of_version_1_takes_plants_and_keeps_its_items(tmp_path):
    restore(tmp_path, DATA / "saved-v1" / "store.sql")
    plant = Plants(tmp_path).create("Works", dataset())
    assert Plants(tmp_path).load(plant.id)[1].shared.fingerprint == dataset().fingerprint
    assert (len(Store(tmp_path).items()), was_emptied(store_path(tmp_path))) == (5, False)


def test_a_store_of_version_1_opens_even_if_it_cannot_be_upgraded(tmp_path, monkeypatch):
    restore(tmp_path, DATA / "saved-v1" / "store.sql")
    path, connect = store_path(tmp_path), database._connect
    before = path.read_bytes()

    def read_only(target):
        if target != path:
            return connect(target)
        return sqlite3.connect(f"{path.as_uri()}?mode=ro", isolation_level=None, uri=True)

    monkeypatch.setattr(database, "_connect", read_only)
    assert [Store(tmp_path).load(item.id).kind for item in Store(tmp_path).items()].count("plan") == 1
    with pytest.raises(InputError, match="Make that folder writable"):
        Plants(tmp_path).create("Works", dataset())
    assert path.read_bytes() == before


def test_an_emptied_store_is_pointed_out_until_somebody_has_seen_that(tmp_path):
    path = store_path(tmp_path)
    assert not was_emptied(path)
    Plants(tmp_path).create("Works", dataset())
    assert not was_emptied(path)
    os.truncate(path, 0)
    Plants(tmp_path).create("Other", dataset())
    assert was_emptied(path)
    acknowledge_emptied(path)
    assert not was_emptied(path)
    os.truncate(path, 0)
    Backups(tmp_path).import_(BACKUP)
    assert not was_emptied(path)
