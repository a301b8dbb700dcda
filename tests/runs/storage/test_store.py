import json
import random
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from floor2door.model import Front, InputError, Options, Result, Scenario
from floor2door.runs.storage import database
from floor2door.runs.storage.backup import Backups
from floor2door.runs.storage.store import Store
from floor2door.runs.storage.work import Work
from floor2door.runs.studies.study import Point, Study
from floor2door.solve import solve
from floor2door.tables import load
from tests.support.runs import dataset

ROOT = Path(__file__).parents[3]
VERSION_1 = ROOT / "tests" / "data" / "saved-v1"


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "new folder")


@pytest.fixture(scope="module")
def works():
    data, options = dataset(), Options("rules", time_limit=7, seed=3, skip_unplannable=True)
    result = solve(load(data), options=options)
    scenario = Scenario("agent-bound", "dock", epsilon=5, delta={"north": 12.5}, departures=(12, 24))
    none = Result(Scenario(), "auto", "infeasible", reason="There is no van.")
    points = (Point("0", data.with_cell("vehicles", "van", "count", "0"), none), Point("2", data, result))
    outcomes = [result, Front((result,), "north"), Study("vehicles.van.count", points)]
    return [Work(data), *(Work(data, scenario, options, outcome) for outcome in [None, *outcomes])]


def backups(store):
    return Backups(store.path.parent)


def essence(work):
    results = getattr(work.outcome, "plans", None) or getattr(work.outcome, "results", [work.outcome])
    plans = [result and (result.plan, result.kpis, result.status, result.reason) for result in results]
    points = [(point.label, point.dataset.fingerprint) for point in getattr(work.outcome, "points", ())]
    return work.kind, work.dataset.name, work.dataset.fingerprint, work.scenario, work.options, plans, points


def contents(store):
    return [essence(store.load(item.id)) for item in sorted(store.items(), key=lambda item: item.id)]


def test_every_kind_outlasts_a_restart_and_moves_in_one_file(store, works, tmp_path):
    ids = [store.save("Monday", work).id for work in works]
    assert [work.kind for work in works] == ["data set", "scenario", "plan", "front", "sweep"]
    assert contents(Store(store.path.parent)) == list(map(essence, works))
    elsewhere = Store(tmp_path / "elsewhere")
    backups(elsewhere).import_(backups(store).export(ids))
    assert contents(elsewhere) == list(map(essence, works))
    assert elsewhere.items() == store.items()


def test_looking_creates_nothing(store):
    assert store.items() == []
    assert not store.path.parent.exists()


def test_names_are_text_and_nothing_is_overwritten(store, works):
    name = "O'Neil\"; <b>=1+1</b> %_ 木"
    first, second = store.save(name, works[0]), store.save(f"  {name}\n", works[0])
    third = store.copy(first.id)
    assert [item.name for item in (first, second, third)] == [name, f"{name} (2)", f"{name} (3)"]
    with pytest.raises(InputError, match="is taken"):
        store.rename(second.id, name)
    with pytest.raises(InputError, match="Give it a name"):
        store.rename(second.id, " ")
    store.rename(second.id, "Tuesday")
    store.delete([first.id])
    assert {item.name for item in store.items()} == {"Tuesday", f"{name} (3)"}
    assert essence(store.load(third.id)) == essence(works[0])
    with pytest.raises(InputError, match="no longer there"):
        store.load(first.id)


def test_data_with_errors_can_be_saved(store):
    faulty = dataset(orders="order,due\nA,soon\n")
    assert store.load(store.save("Draft", Work(faulty)).id).dataset.fingerprint == faulty.fingerprint


def test_several_planners_save_at_once(store, works):
    with ThreadPoolExecutor(5) as pool:
        list(pool.map(lambda _: Store(store.path.parent).save("Plan", works[0]), range(10)))
    assert len({item.name for item in store.items()}) == 10


SAVER = """
import os, resource, sqlite3, sys
from pathlib import Path
from floor2door.model import InputError
from floor2door.runs.storage import store as module
from floor2door.runs.storage.work import Work
from tests.support.runs import dataset

store, big = module.Store(Path(sys.argv[1])), Work(dataset("x" * 5_000_000))
if sys.argv[2] == "full":
    resource.setrlimit(resource.RLIMIT_FSIZE, (store.path.stat().st_size,) * 2)
else:
    # Larger than SQLite's cache, so part of it is in the file by the time the process is killed.
    insert = module.insert_item
    module.insert_item = lambda *row: (insert(*row), os.kill(os.getpid(), 9))
try:
    store.save("Big", big)
except InputError as error:
    print(error, len(store.items()), "items")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX limits and signals")
@pytest.mark.parametrize("mishap", ["full", "killed"])
def test_a_full_disk_or_a_kill_in_mid_write_loses_nothing(store, works, mishap):
    store.save("Kept", works[2])
    size = store.path.stat().st_size
    command = [sys.executable, "-B", "-c", SAVER, store.path.parent, mishap]
    saver = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if mishap == "full":
        assert "is full" in saver.stdout
        assert saver.stdout.endswith("1 items\n")
    else:
        assert saver.returncode == -9
        assert store.path.stat().st_size > size
    assert contents(store) == [essence(works[2])]
    assert store.save("Next", works[0]).name == "Next"


def test_a_newer_schema_and_a_foreign_file_are_left_untouched(store, works):
    store.save("Kept", works[0])
    with closing(sqlite3.connect(store.path)) as connection:
        connection.execute("PRAGMA user_version = 999")
    for content, text in [(store.path.read_bytes(), "newer Floor2Door"), (b"order,due\n" * 99, "damaged")]:
        store.path.write_bytes(content)
        for action in (store.items, lambda: store.save("New", works[0])):
            with pytest.raises(InputError, match=text):
                action()
        assert store.path.read_bytes() == content


def test_a_folder_that_cannot_be_made_is_named(tmp_path, works):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="FLOOR2DOOR_HOME"):
        Store(tmp_path / "file" / "folder").save("Plan", works[0])


def test_an_upgrade_happens_whole_or_not_at_all(store, works, monkeypatch):
    store.save("Kept", works[0])
    released, step = database.MIGRATIONS, "ALTER TABLE items ADD COLUMN note TEXT"
    monkeypatch.setattr(database, "MIGRATIONS", (*released, (step, "not SQL")))
    with pytest.raises(InputError):
        store.items()
    monkeypatch.setattr(database, "MIGRATIONS", (*released, (step,)))
    assert contents(store) == [essence(works[0])]
    with closing(sqlite3.connect(store.path)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (len(released) + 1,)


@pytest.mark.parametrize("source", ["store.sql", "bundle.json"])
def test_work_saved_by_version_1_still_opens(store, source):
    """The two files are frozen. If this fails, add a migration: never write them anew."""
    if source == "bundle.json":
        backups(store).import_((VERSION_1 / source).read_bytes())
    else:
        store.path.parent.mkdir()
        with closing(sqlite3.connect(store.path)) as connection:
            connection.executescript((VERSION_1 / source).read_text())
    work = {item.kind: store.load(item.id) for item in store.items()}
    assert [order.id for order in load(work["data set"].dataset).orders] == ["A", "B"]
    assert work["scenario"].scenario == Scenario("agent-bound", "dock", delta={"north": 10})
    assert work["scenario"].options == Options("milp", time_limit=20, seed=3)
    assert (work["plan"].outcome.status, work["plan"].outcome.kpis.total_cost) == ("optimal", 200)
    assert [plan.kpis.weighted_et for plan in work["front"].outcome.plans] == [70, 0]
    assert [result.objective for result in work["sweep"].outcome.results] == [None, 70, 0]


@pytest.mark.parametrize(
    ("content", "text"),
    [
        (b"", "not a file of saved work"),
        (b"PK\x03\x04", "cut short or damaged"),
        (b"PK\x05\x06" + bytes(18), "not a file of saved work"),
        (b"\xff\xfe\x00", "not a file of saved work"),
        (b'{"format": 1, "plans": []}', "not a file of saved work"),
        (b'{"file": "floor2door saved work", "format": 99}', "newer Floor2Door"),
        (b'{"file": "floor2door saved work", "format": 1, "items": [3]}', "item 1 can't be opened"),
    ],
)
def test_other_files_are_refused(store, content, text):
    with pytest.raises(InputError, match=text):
        backups(store).import_(content)


def places(value):
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in keys:
        yield value, key
        yield from places(value[key])


@pytest.mark.parametrize("seed", range(30))
def test_a_damaged_export_is_imported_whole_or_not_at_all(store, seed):
    rng, bundle = random.Random(seed), json.loads((VERSION_1 / "bundle.json").read_bytes())
    parent, key = rng.choice(list(places(bundle)))
    parent[key] = rng.choice([None, -1, 1e300, "", "x", [], {}, [[]], True])
    try:
        imported = backups(store).import_(json.dumps(bundle).encode()).items
    except InputError:
        imported = []
    assert len(contents(store)) == len(imported)
    assert len(imported) in (0, 5)
