"""`solve --from`, from one morning to the next."""

import json
from pathlib import Path

import pytest

TABLES = {
    "orders": "order,processing_minutes,x,y,due\nA,60,0,10,2027-03-08 09:00\nB,600,0,20,2027-03-09 12:00",
    "sites": "site,role,x,y\nWorks,plant,0,0",
    "shifts": "days,from,to\nMon-Fri,06:00,14:00",
    "settings": "setting,value\nstart,2027-03-08 06:00\nspeed_kmh,60\nmethod,rules",
}
TOMORROW = ("--set", "start=2027-03-09 06:00")


@pytest.fixture
def works(floor2door):
    Path("works").mkdir()
    for name, text in TABLES.items():
        Path(f"works/{name}.csv").write_text(text)
    assert floor2door("solve works --out monday.json").status == 0
    return floor2door


def report(*rows):
    Path("works/progress.csv").write_text("\n".join(["order,status,remaining_minutes", *rows]))


def test_an_overrun_is_carried_into_the_next_day(works):
    """Monday's plan has B finished at 09:00 on Tuesday. It needs half an hour more."""
    report("A,Shipped,", "B,WIP,210")
    done = works("solve works --from monday.json --freeze 240 --out tuesday.json", *TOMORROW)
    assert "Delivered: 1 order.\nChanges to 1 order:\n  B: Delivered 30 min later" in done.out
    plan = json.loads(Path("tuesday.json").read_text())
    assert plan["operations"] == [{"order": "B", "step": 1, "machine": "M1", "start": 0, "end": 210}]
    assert plan["start"] == "2027-03-09T06:00:00"
    assert plan["notes"] == ["Frozen for the first 4 h: 0 steps and 1 trip."]
    assert works("check works tuesday.json", *TOMORROW).status == 0


def test_with_everything_delivered_an_empty_plan_is_written(works):
    report("A,delivered,", "B,delivered,")
    done = works("solve works --from monday.json --out none.json --out none.xlsx", *TOMORROW)
    assert (done.status, "Nothing moves." in done.out) == (0, True)
    assert works("check works none.json", *TOMORROW).status == 0


def test_another_aim_than_the_older_plans_is_pointed_out(works):
    assert "was made for on-time" in works("solve works --from monday.json --scenario tradeoff").err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve works --freeze 60", "Add --from PLAN"),
        ("solve works --from monday.json --freeze soon", "Give a number of minutes"),
        ("solve works --from gone.json", "Can't read the plan file"),
        ("check works monday.json", "use solve --from"),
    ],
)
def test_a_mistake_is_named(works, line, words):
    done = works(line, *TOMORROW)
    assert (done.status, words in done.err) == (2, True)
