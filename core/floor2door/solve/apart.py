"""Runs a method in a process of its own.

HiGHS overruns its time limits and Pyomo hangs when two threads solve at once, so both are kept out of
the caller's process. Plans and bounds stream back as they are found, and the process is ended at the
deadline. It is a plain subprocess because `multiprocessing` would run the caller's main script again.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from dataclasses import replace
from typing import IO, Any

from floor2door.model import Evaluation, MethodError, Plan
from floor2door.solve.run import Run

POLL_SECONDS = 0.02
Message = tuple[str, tuple[Any, ...]]


def run_apart(method: Callable[[Run], None], run: Run) -> None:
    """Run a module-level function on a copy of `run` that shares plans and bounds with it both ways."""
    if run.done():
        return
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", "from floor2door.solve.apart import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        # Its own session, so that Ctrl-C reaches only the caller, which keeps the best plan.
        start_new_session=True,
    )
    assert process.stdin is not None and process.stdout is not None
    inbox: queue.Queue[Message] = queue.Queue()
    outbox: queue.Queue[Any] = queue.Queue()
    threads = [
        threading.Thread(target=_read, args=(process.stdout, inbox.put), daemon=True),
        threading.Thread(target=_write, args=(process.stdin, outbox), daemon=True),
    ]
    for thread in threads:
        thread.start()
    outbox.put((method, run.problem, run.scenario, run.options, run.hint, run.best, run.bound, run.deadline))
    try:
        _relay(run, inbox, outbox)
    finally:
        process.kill()
        outbox.put(None)
        process.wait()
        for thread in threads:
            thread.join()


def _relay(run: Run, inbox: "queue.Queue[Message]", outbox: "queue.Queue[Any]") -> None:
    shared = (run.best, run.bound)
    while not run.done():
        if run.best is not shared[0] or run.bound != shared[1]:
            shared = (run.best, run.bound)
            if outbox.empty():
                outbox.put(("share", shared))
        try:
            name, arguments = inbox.get(timeout=POLL_SECONDS)
        except queue.Empty:
            continue
        if name == "end":
            return
        if name == "refuse":
            raise MethodError(*arguments)
        if name == "fail":
            raise RuntimeError(f"A solver process failed:\n{arguments[0]}")
        getattr(run, name)(*arguments)


def _read(stream: IO[bytes], deliver: Callable[[Message], None]) -> None:
    with stream, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            deliver(pickle.load(stream))
    deliver(("end", ()))


def _write(stream: IO[bytes], outbox: "queue.Queue[Any]") -> None:
    with contextlib.suppress(OSError), stream:
        while (item := outbox.get()) is not None:
            pickle.dump(item, stream)
            stream.flush()


class _RemoteRun(Run):
    """The method's side of the pipe: every report is also sent to the caller's run."""

    channel: IO[bytes]

    def send(self, name: str, *arguments: object) -> None:
        with self._lock:
            pickle.dump((name, arguments), self.channel)
            self.channel.flush()

    def receive(self, message: Message) -> None:
        if message[0] == "end":
            os._exit(0)  # The caller is gone.
        best, bound = message[1]
        if best is not None:
            super().offer(best[0])
        super().raise_bound(bound)

    def offer(self, plan: Plan) -> Evaluation:
        self.send("offer", plan)
        return super().offer(plan)

    def raise_bound(self, bound: float) -> None:
        self.send("raise_bound", bound)
        super().raise_bound(bound)

    def raise_second_bound(self, bound: float) -> None:
        self.send("raise_second_bound", bound)
        super().raise_second_bound(bound)

    def settle(self) -> None:
        self.send("settle")
        super().settle()

    def prove_infeasible(self, reason: str = "") -> None:
        self.send("prove_infeasible", reason)
        super().prove_infeasible(reason)

    def record(self, lower: float, upper: float | None) -> None:
        self.send("record", lower, upper)

    def say(self, activity: str) -> None:
        self.send("say", activity)


def serve() -> None:
    """The other process's entry point."""
    # Solvers print, and Pyomo redirects the standard streams, so the pipes get descriptors of their own.
    source, channel = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    method, problem, scenario, options, hint, best, bound, deadline = pickle.load(source)
    run = _RemoteRun(problem, scenario, replace(options, workers=1))
    run.channel, run.hint, run.best, run.bound, run.deadline = channel, hint, best, bound, deadline
    threading.Thread(target=_read, args=(source, run.receive), daemon=True).start()
    try:
        method(run)
    except MethodError as error:
        run.send("refuse", str(error))
    except Exception:
        run.send("fail", traceback.format_exc())
    os._exit(0)
