"""Markdown tables, printed a row at a time."""

import platform
import re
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
    if value is None:
        return "none"
    return f"{value:,.2f}".rstrip("0").rstrip(".") if isinstance(value, float) else str(value)


def above(value, reference):
    """By how many per cent a value exceeds its reference; None if either is missing."""
    if value is None or not reference:
        return None
    return round(100 * (value - reference) / abs(reference), 9) + 0.0


def mean(values):
    """None if any value is missing, so that a failure can't improve an average."""
    values = list(values)
    return fmean(values) if values and None not in values else None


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
