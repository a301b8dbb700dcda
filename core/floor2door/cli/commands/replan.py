"""`floor2door replan`."""

from argparse import Namespace

from floor2door.cli.console import say
from floor2door.cli.exits import Exit
from floor2door.cli.inputs import options_over, read_inputs
from floor2door.cli.outputs import check_outputs, write_result
from floor2door.cli.progress import watching
from floor2door.cli.summary import show_result, size
from floor2door.model import InputError
from floor2door.solve.replan import replan
from floor2door.tables import parse_time
from floor2door.tables.export import read_plan
from floor2door.views.formats import when


def run(arguments: Namespace) -> Exit:
    paths = check_outputs(arguments.out, arguments.data)
    inputs = read_inputs(arguments)
    problem = inputs.problem
    old = read_plan(arguments.plan, problem)
    if old.plan is None:
        raise InputError(f"{arguments.plan} holds no plan to start from. Make one with floor2door solve.")
    now = parse_time(problem, arguments.now)
    scenario, options = options_over(problem, old.scenario, arguments)
    say(f"{size(problem)}. Replanning from {when(problem, now)}.")
    with watching() as watch:
        result = replan(
            problem, old.plan, now, scenario, options, on_progress=watch.on_progress, stop=watch.stop
        )
    show_result(problem, result)
    write_result(paths, inputs, result)
    return Exit.DONE if result.plan else Exit.NO_PLAN
