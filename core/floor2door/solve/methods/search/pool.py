"""The workers of one run, each with its own seed."""

from collections.abc import Callable

from floor2door.solve.engine.run import Run, is_better
from floor2door.solve.engine.threads import worker_count
from floor2door.solve.methods.search.encode import encode
from floor2door.solve.methods.search.worker import Board, Worker


class WorkerPool:
    def __init__(self, run: Run) -> None:
        self.run = run
        # Where driving costs nothing, only the figures for ties keep the routes from being haphazard.
        ties = run.instance.drives_free and run.options.method != "sequential"
        encoded = encode(run.instance, run.hint if run.keep_close else None, ties)
        board = Board()
        self.workers = [Worker(run, encoded, number, board) for number in range(worker_count(run.options))]

    def search(self, number: int, stop: Callable[[], bool]) -> None:
        self.workers[number].search(stop)
        if not self.run.options.iterations:
            self.workers[number].offer()

    def offer(self) -> None:
        for worker in self.workers:
            worker.offer()

    def take_over(self, number: int) -> None:
        """Let a worker go on from the run's best plan, if another method found that."""
        found = [worker.objectives for worker in self.workers if worker.objectives]
        if (best := self.run.best) and all(is_better(best[1].objectives, objectives) for objectives in found):
            self.workers[number].take(best[0])
