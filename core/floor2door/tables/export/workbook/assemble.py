"""Whole workbooks."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from floor2door.model import Front, Problem, Result
from floor2door.tables import Dataset, clean_tables
from floor2door.tables.export.agenda import Agenda
from floor2door.tables.export.paperwork import Paperwork
from floor2door.tables.export.workbook import lists, overview
from floor2door.tables.export.workbook.book import Book
from floor2door.tables.export.workbook.papers import add_papers


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Every cell is an object that lives until the end, so looking for garbage among them only costs time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_without_garbage_collection()
def plan_workbook(
    problem: Problem, result: Result, front: Front | None = None, dataset: Dataset | None = None
) -> bytes:
    """One plan, the front it belongs to, and the inputs, with which the workbook can be uploaded again.

    `problem` must be the one that `dataset` loads as.
    """
    book = Book(problem)
    summary = overview.summary(book, result)
    if front is not None and front.plans:
        overview.front(book, front, result)
    plan, evaluation = result.plan, result.evaluation
    if plan is not None and evaluation is not None:
        if evaluation.kpis.accounts is not None:
            overview.accounts(book, evaluation.kpis, evaluation.kpis.accounts)
        agenda = Agenda(problem, plan, evaluation)
        overview.orders(book, agenda)
        lists.machines(book, agenda)
        if problem.has_deliveries:
            lists.trips(book, agenda)
        if problem.has_collections:
            lists.collections(book, agenda)
    if dataset is not None:
        summary.heading("Inputs")
        summary.note(
            "The grey sheets at the end hold the data. Edit them and upload this file to plan again."
        )
        _inputs(book, dataset, problem)
    return book.to_bytes()


@_without_garbage_collection()
def paperwork_workbook(problem: Problem, work: Paperwork) -> bytes:
    """Only the papers, so that printing the whole workbook prints what is handed out."""
    book = Book(problem)
    if not add_papers(book, work):
        book.sheet("Paperwork").note(f"{work.name}: {work.contents}")
    return book.to_bytes()


def sweep_workbook(
    problem: Problem,
    vary: str,
    labels: Sequence[str],
    results: Sequence[Result],
    dataset: Dataset | None = None,
) -> bytes:
    """The figures for each value of a sweep, and the inputs before any value was changed."""
    book = Book(problem)
    overview.sweep(book, vary, labels, results)
    if dataset is not None:
        _inputs(book, dataset)
    return book.to_bytes()


def _inputs(book: Book, dataset: Dataset, loaded: Problem | None = None) -> None:
    for name, (headings, *rows) in clean_tables(dataset, loaded).items():
        book.bare_sheet(name).input_table([str(heading or "") for heading in headings], rows)
