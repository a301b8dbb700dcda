"""Markdown tables, printed a row at a time."""

import platform
import re
from collections import Counter
from pathlib import Path
from statistics import fmean

import psutil


class Table:
    def __init__(self, *headings):
        print()
        self.row(*headings)
        self.row(*["---"] * len(headings))

    def row(self, *cells):
        print("| " + " | ".join(map(figure, cells)) + " |", flush=True)


def figure(value):
    """A list holds a value for each seed, and is shown as their mean and range."""
    if isinstance(value, list):
        return _summary(value)
    if value is None:
        return "none"
    return f"{value:,.2f}".rstrip("0").rstrip(".") if isinstance(value, float) else str(value)


def _summary(values):
    if len(set(map(figure, values))) == 1:
        return figure(values[0])
    if any(isinstance(value, str) for value in values):
        return ", ".join(f"{figure(value)} ({times})" for value, times in Counter(values).items())
    if None in values:
        others = [value for value in values if value is not None]
        return f"none in {values.count(None)} of {len(values)}; else {_summary(others)}"
    return f"{figure(fmean(values))} ({figure(min(values))} to {figure(max(values))})"


def above(value, reference):
    """By how many per cent a value exceeds its reference, seed by seed; None where either is missing."""
    if isinstance(value, list):
        references = reference if isinstance(reference, list) else [reference] * len(value)
        return [above(*pair) for pair in zip(value, references, strict=True)]
    if value is None or not reference:
        return None
    return round(100 * (value - reference) / abs(reference), 9) + 0.0


def mean(values):
    """None if any value is missing, so that a failure can't improve an average."""
    values = list(values)
    return fmean(values) if values and None not in values else None


def mean_by_seed(rows):
    """The mean over instances, for each seed."""
    return [mean(values) for values in zip(*rows, strict=True)]


def spread(values):
    """By how many per cent the largest value exceeds the least."""
    if None in values:
        return None
    return above(max(values), min(values)) if any(values) else 0.0


def hardware():
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", cpuinfo.read_text()) if cpuinfo.exists() else None
    process = psutil.Process()
    cores = len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else psutil.cpu_count()
    python = platform.python_version()
    return (
        f"{model[1] if model else platform.processor() or platform.machine()}, {cores} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GB, {platform.system()}, Python {python}."
    )
