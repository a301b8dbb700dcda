"""The plans found for a quote: the earliest that hurts nobody, and the sooner ones that do."""

import threading
from math import inf
from typing import NamedTuple

from floor2door.evaluate import evaluate
from floor2door.evaluate.hours import TOLERANCE
from floor2door.model import Plan
from floor2door.solve.quote.enquiry import Enquiry

LEAST_GAIN = 0.05
"""A sooner offer must save this share of the time that the next later one takes."""


class Candidate(NamedTuple):
    early: float
    """Minutes by which new orders come before their own windows."""
    wait: float
    """Minutes from `Enquiry.opens` to the new orders' deliveries, added up."""
    harm: float
    """Minutes by which planned orders become more early or late, added up."""
    cost: float
    times: dict[str, float]
    plan: Plan


class Found:
    """Judges each plan order by order. Safe to share between threads."""

    def __init__(self, enquiry: Enquiry) -> None:
        self._instance, self._opens = enquiry.aiming_at(enquiry.opens, 1.0), enquiry.opens
        self._gone = sum(max(0.0, (enquiry.now or 0.0) - opens) for opens in self._opens.values())
        """The part of every `Candidate.wait` that lies in the past."""
        self.earliest: Candidate | None = None
        self._harmful: list[Candidate] = []
        self._lock = threading.Lock()

    def judge(self, plan: Plan) -> Candidate | None:
        """None if the plan breaks a rule."""
        evaluation = evaluate(self._instance.problem, plan, self._instance.scenario)
        if not evaluation.valid:
            return None
        new = [evaluation.deliveries[name] for name in self._opens]
        misses = (
            d.earliness + d.tardiness for d in evaluation.deliveries.values() if d.order not in self._opens
        )
        return Candidate(
            round(sum(delivery.earliness for delivery in new), 3),
            round(sum(delivery.tardiness for delivery in new), 6),
            round(sum(minutes for minutes in misses if minutes > TOLERANCE), 6),
            evaluation.kpis.total_cost,
            {delivery.order: delivery.time for delivery in new},
            plan,
        )

    def add(self, plan: Plan) -> Candidate | None:
        candidate = self.judge(plan)
        with self._lock:
            if candidate is not None and candidate.harm:
                self._harmful.append(candidate)
            elif candidate is not None and (self.earliest is None or candidate[:4] < self.earliest[:4]):
                self.earliest = candidate
        return candidate

    def soonest(self) -> Candidate | None:
        """Whomever it hurts."""
        return min(filter(None, [self.earliest, *self._harmful]), key=lambda each: each[:4], default=None)

    def sooner(self) -> list[Candidate]:
        """At most two: the one that hurts least, and then the soonest."""
        chosen: list[Candidate] = []
        for key in (lambda each: (each.harm, each.wait), lambda each: (each.wait, each.harm)):
            later = chosen[-1] if chosen else self.earliest
            most = (
                inf if later is None else later.wait - max(TOLERANCE, LEAST_GAIN * (later.wait - self._gone))
            )
            if gainful := [each for each in self._harmful if each.wait <= most and not each.early]:
                chosen.append(min(gainful, key=key))
        return chosen
