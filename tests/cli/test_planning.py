import json
import os
import signal
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from floor2door.model import Front, Progress
from floor2door.solve import solve


def saved(name):
    return json.loads(Path(name).read_text())


def edit(name, old, new):
    Path(name).write_text(Path(name).read_text().replace(old, new))


def test_solve_writes_every_file_and_check_agrees(floor2door):
    line = (
        "solve data --scenario tradeoff --epsilon 30 --method milp --time-limit 300 --out a.json --out a.xlsx"
    )
    status, out, _ = floor2door(line)
    plan = saved("a.json")
    assert (status, plan["status"], plan["bound"], plan["kpis"]["weighted_et"]) == (0, "optimal", 25500, 26)
    assert "25,500" in out and "no plan has a lower total cost" in out
    status, out, _ = floor2door("check a.xlsx a.json")
    assert status == 0 and "keeps every rule" in out and "Note:" not in out


def test_without_a_plan_the_files_are_still_written(floor2door):
    edit("data/orders.csv", "J1,48", "J1,480")
    status, out, _ = floor2door("solve data --out a.json --out a.xlsx")
    assert (status, saved("a.json")["status"]) == (3, "infeasible")
    assert "J1" in saved("a.json")["reason"] and "J1" in out
    assert "Summary" in openpyxl.load_workbook("a.xlsx")
    assert floor2door("pareto data --out b.json --out b.xlsx").status == 3
    assert saved("b.json")["plans"] == [] and "J1" in saved("b.json")["reason"]
    assert floor2door("check data a.json").status == 3


def test_the_rest_can_be_planned(floor2door):
    edit("data/orders.csv", "J1,48", "J1,480")
    status, out, _ = floor2door("solve data --method rules --skip-unplannable --out a.json")
    assert status == 0 and "1 order left out" in out
    assert [entry["order"] for entry in saved("a.json")["unplanned"]] == ["J1"]
    assert floor2door("check data a.json").status == 0


def test_pareto_writes_a_front_that_check_accepts(floor2door):
    status, out, _ = floor2door(
        "pareto data --method hpso --iterations 5 --points 2 --out f.json --out f.xlsx"
    )
    assert (status, len(saved("f.json")["plans"])) == (0, 2) and "not proven complete" in out
    assert "Front" in openpyxl.load_workbook("f.xlsx")
    assert floor2door("check data f.json").out.count("keeps every rule") == 2


def test_replan_keeps_the_past_and_the_old_scenario(floor2door):
    old = saved("old.json") | {"scenario": {"name": "weighted", "et_price": 2, "waiting": "dock"}}
    Path("old.json").write_text(json.dumps(old))
    Path("data/downtime.csv").write_text("machine,from,to\nM1,16,60\n")
    status, out, _ = floor2door("replan data old.json --now 14 --method rules --out new.json")
    new = saved("new.json")
    assert (status, new["now"], new["scenario"]) == (0, 14, old["scenario"]) and "Changes" in out
    assert all(step in new["operations"] for step in old["operations"] if step["start"] < 14)
    status, out, _ = floor2door("check data new.json")
    assert status == 0 and "by minute 14 are taken as facts" in out


def test_sweep_has_a_plan_for_each_value_in_order(floor2door):
    line = "sweep data --vary machines.M1.cost_per_minute=0,350 --method rules --workers 1"
    assert floor2door(f"{line} --out s.json --out s.xlsx").status == 0
    free, paid = (plan["kpis"]["production_cost"] for plan in saved("s.json")["plans"])
    assert free < paid and saved("s.json")["values"] == ["0", "350"]
    assert openpyxl.load_workbook("s.xlsx").sheetnames[0] == "Sweep"


def test_each_plan_of_a_sweep_is_checked_against_its_own_data(floor2door):
    Path("data/vehicles.csv").write_text("vehicle,count,capacity\nVan,0,\n")
    line = "sweep data --vary vehicles.Van.count=0,2 --method rules --workers 1 --out s.json"
    assert floor2door(line).status == 0
    status, out, _ = floor2door("check data s.json")
    assert status == 0 and "Plan 2 of 2, with vehicles.Van.count = 2" in out and "Note:" not in out
    Path("one.json").write_text(json.dumps(saved("s.json")["plans"][1]))
    assert floor2door("check data one.json").status == 1


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_keeps_the_best_plan(floor2door, monkeypatch):
    def interrupted_at_first_plan(*arguments, on_progress, stop):
        def watch(progress):
            if progress.best and progress.best.plan and not stop():
                signal.raise_signal(signal.SIGINT)
            on_progress(progress)

        return solve(*arguments, on_progress=watch, stop=stop)

    monkeypatch.setattr("floor2door.cli.commands.solve.solve", interrupted_at_first_plan)
    handler = signal.getsignal(signal.SIGINT)  # A background job starts with the signal ignored.
    status, _, err = floor2door("solve data --method hpso --time-limit 600 --out a.json")
    assert (status, len(saved("a.json")["operations"])) == (0, 9) and "Stopped early" in err
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_is_sparse_in_a_log_and_plain_everywhere(floor2door, monkeypatch, terminal):
    def half_a_minute(problem, scenario, options, *, on_progress, stop):
        result = solve(problem, scenario, replace(options, method="rules"))
        for tenth in range(300):
            on_progress(Progress(tenth / 10, 30, "[/x]{a}\x1b[9m", result))
        return result

    monkeypatch.setattr("floor2door.cli.commands.solve.solve", half_a_minute)
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    status, out, err = floor2door("solve data")
    assert status == 0 and "\x1b" not in out and "\x1b[9m" not in err
    assert r"/30 s  [/x]{a}\x1b[9m  best" in err
    assert ("━" in err) if terminal else (err.count("/30 s") == 6 and "\x1b" not in err)


def test_pareto_passes_on_the_agent_and_the_cluster(floor2door, monkeypatch):
    def spread_front(problem, scenario, options, *, agent, cluster, on_progress, stop):
        return Front((), reason=f"{scenario.name}, {agent}, {cluster}, {options.points}")

    monkeypatch.setattr("floor2door.runs.studies.front.spread_front", spread_front)
    floor2door("sample two-agents agents")
    out = floor2door("pareto agents --agent B --points 4 --cluster scheduler").out
    assert "agent-bound, B, scheduler, 4" in out


def test_a_front_lists_the_orders_that_each_plan_leaves_out(floor2door, tmp_path):
    (tmp_path / "few").mkdir()
    (tmp_path / "few" / "orders.csv").write_text("order,x,y,due,skip_cost\nA,30,0,10,500\nB,5,0,,")
    (tmp_path / "few" / "sites.csv").write_text("site,role,x,y\nWorks,plant,0,0")
    assert "Plan 1  none\n  Plan 2  A" in floor2door("pareto few --method rules").out
