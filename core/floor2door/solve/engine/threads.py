"""Running parts of one solve side by side. The kernels release the GIL, so threads are enough."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from math import inf

from floor2door.model import Options

TICK_SECONDS = 0.25
STOP_SECONDS = 1.2
"""How long a caller who has said stop is kept waiting for the functions to end."""


def worker_count(options: Options) -> int:
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return options.workers or available or 1


class Patience:
    """Runs out soon after the caller says stop. With thousands of orders, some work is deaf for seconds."""

    def __init__(self, stop: Callable[[], bool] | None = None) -> None:
        self._stop, self._until = stop, inf

    def is_over(self) -> bool:
        if self._until == inf and self._stop and self._stop():
            self._until = time.monotonic() + STOP_SECONDS
        return time.monotonic() >= self._until


def side_by_side(
    functions: Sequence[Callable[[], None]],
    halt: threading.Event,
    tick: Callable[[], None] = lambda: None,
    patience: Patience | None = None,
) -> bool:
    """Run functions in threads, calling `tick` in this one. An error or Ctrl-C sets `halt` and is raised.

    Once `patience` is over, this sets `halt` and returns False, and the threads end by themselves.
    """
    pool = ThreadPoolExecutor(len(functions), "floor2door")
    pending = {pool.submit(function) for function in functions}
    try:
        while pending and not (patience and patience.is_over()):
            ended, pending = wait(pending, TICK_SECONDS, FIRST_EXCEPTION)
            for future in ended:
                future.result()
            if pending:
                tick()
    except BaseException:
        halt.set()
        pool.shutdown()
        raise
    if pending:
        halt.set()
    pool.shutdown(wait=not pending)
    return not pending
