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


def side_by_side(
    functions: Sequence[Callable[[], None]],
    halt: threading.Event,
    tick: Callable[[], None] = lambda: None,
    stop: Callable[[], bool] | None = None,
) -> bool:
    """Run functions in threads, calling `tick` in this one. An error or Ctrl-C sets `halt` and is raised.

    With thousands of orders, some work takes seconds and can't be interrupted. So soon after `stop` returns
    True, this sets `halt` and returns False, and leaves the threads to end by themselves.
    """
    pool, patience = ThreadPoolExecutor(len(functions), "floor2door"), inf
    pending = {pool.submit(function) for function in functions}
    try:
        while pending and time.monotonic() < patience:
            if stop and stop():
                patience = min(patience, time.monotonic() + STOP_SECONDS)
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
