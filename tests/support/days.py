"""The daily routine without a screen."""

from datetime import date

from floor2door.model import Options, Scenario
from floor2door.runs.day.day import clock_in_force, prepare
from floor2door.runs.day.planned import InForce
from floor2door.runs.day.roll import request
from floor2door.runs.jobs.perform import perform
from floor2door.solve import solve
from floor2door.tables import load

RULES = Options("rules", workers=1)
A_WEDNESDAY = date(2027, 3, 10)


def first_plan(data, options=RULES):
    problem = load(data)
    return InForce(data, problem, solve(problem, Scenario(), options))


def day_at(in_force, now, data=None, from_now=False):
    return prepare(in_force, data or in_force.dataset, clock_in_force(in_force, A_WEDNESDAY), now, from_now)


def next_plan(day, data, options=RULES, freeze=0.0):
    """The plan in force after `data`, which was rolled from `day`, has been planned and published."""
    problem = load(data)
    asked = request(day, data, problem, day.in_force.result.scenario, options, freeze)
    result = perform(asked, 1, on_progress=lambda _: None, stop=lambda: False)
    assert result.evaluation is not None and result.evaluation.valid, result.reason
    return InForce(data, problem, result)
