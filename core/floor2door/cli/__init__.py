"""The `floor2door` command. Each command's module is loaded on use, so that `--help` is instant."""

import os
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from floor2door.child import collect_garbage_seldom
from floor2door.cli.console import complain, tolerate_any_text
from floor2door.cli.exits import Exit
from floor2door.cli.parser import parse
from floor2door.model import InputError


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    tolerate_any_text()
    try:
        return _run(parse(argv))
    except SystemExit as stop:
        return int(stop.code or 0)
    except InputError as error:
        complain(error)
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        complain("Interrupted.")
        return Exit.INTERRUPTED
    except Exception as error:
        if os.environ.get("FLOOR2DOOR_DEBUG"):
            raise
        # A worker's error holds its traceback, of which the last line says what happened.
        cause = (str(error).strip().splitlines() or [""])[-1]
        complain(
            f"Floor2Door failed unexpectedly ({type(error).__name__}: {cause}). "
            "For details to put in a bug report, run it again with FLOOR2DOOR_DEBUG=1."
        )
        return Exit.FAULT


def _run(arguments: Namespace) -> int:
    if arguments.command is None:
        from floor2door.runs.server.launch import launch

        return launch(arguments.port, arguments.address or "127.0.0.1", arguments.headless)
    collect_garbage_seldom()
    status: int = import_module(f"floor2door.cli.commands.{arguments.command}").run(arguments)
    return status
