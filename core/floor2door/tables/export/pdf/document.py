"""Papers on pages of A4. Short ones share a page, to be cut apart, unless they are for different drivers."""

import io
import threading
from collections.abc import Iterator
from itertools import groupby

from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    PageBreak,
    PageTemplate,
    Paragraph,
)

from floor2door.tables.export.paperwork import Paperwork
from floor2door.tables.export.pdf.lettering import BOLD, REGULAR, markup, register_fonts
from floor2door.tables.export.pdf.marks import CUT_HEIGHT, CutLine
from floor2door.tables.export.pdf.tables import TITLE, paper_table

MARGIN, FOOT = 12 * mm, 16 * mm
WIDTH, HEIGHT = A4[0] - 2 * MARGIN, A4[1] - MARGIN - FOOT
_ONE_AT_A_TIME = threading.Lock()
"""ReportLab's fonts are shared by the whole process, and are not safe in two threads."""


def paperwork_pdf(work: Paperwork) -> bytes:
    def footer(canvas: Canvas, _: BaseDocTemplate) -> None:
        canvas.setFont(BOLD, 9)
        canvas.drawString(MARGIN, 10 * mm, work.warning)
        canvas.setFont(REGULAR, 8)
        canvas.drawRightString(MARGIN + WIDTH, 10 * mm, f"Floor2Door, page {canvas.getPageNumber()}")

    file = io.BytesIO()
    frame = Frame(MARGIN, FOOT, WIDTH, HEIGHT, 0, 0, 0, 0)
    with _ONE_AT_A_TIME:
        register_fonts()
        BaseDocTemplate(
            file,
            pagesize=A4,
            pageTemplates=[PageTemplate(frames=[frame], onPageEnd=footer)],
            title=f"Paperwork: {work.name}",
            author="",
            subject="",
            creator="Floor2Door",
            initialFontName=REGULAR,
        ).build(list(_story(work)))
    return file.getvalue()


def _story(work: Paperwork) -> Iterator[Flowable]:
    if not work.papers:
        yield Paragraph(markup(f"{work.name}: {work.contents}", REGULAR), TITLE)
    groups = groupby(work.papers, key=lambda paper: (paper.period, paper.kind, paper.driver))
    for number, (_, papers) in enumerate(groups):
        for position, paper in enumerate(papers):
            table = paper_table(paper, WIDTH)
            if position:
                yield CondPageBreak(min(table.wrap(WIDTH, HEIGHT)[1] + CUT_HEIGHT, HEIGHT - 1))
                yield CutLine(HEIGHT)
            elif number:
                yield PageBreak()
            yield table
