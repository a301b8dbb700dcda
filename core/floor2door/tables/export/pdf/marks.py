"""What a paper has besides words: a box to tick, a line to cut along, and a link as a QR code."""

from functools import lru_cache
from itertools import groupby

from reportlab.graphics.barcode.qrencoder import QRCode, QRErrorCorrectLevel
from reportlab.lib.units import mm
from reportlab.platypus import Flowable

CUT_HEIGHT = 9 * mm
QUIET_ZONE = 3
"""Blank modules round a code. The cell's padding adds the fourth that scanners expect."""


class TickBox(Flowable):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.width = self.height = 3.6 * mm

    def draw(self) -> None:
        self.canv.setLineWidth(0.7)
        self.canv.rect(0, 0, self.width, self.height)


class CutLine(Flowable):  # type: ignore[misc]
    """Parts two papers on one page. It is absent at the top, where all of `page_height` is free."""

    def __init__(self, page_height: float) -> None:
        super().__init__()
        self._page_height = page_height

    def wrap(self, width: float, free: float) -> tuple[float, float]:
        self.width, self.height = width, CUT_HEIGHT if free < self._page_height - 1 else 0
        return self.width, self.height

    def draw(self) -> None:
        if self.height:
            self.canv.setStrokeGray(0.5)
            self.canv.setDash(3, 3)
            self.canv.line(0, self.height / 2, self.width, self.height / 2)


class LinkCode(Flowable):  # type: ignore[misc]
    """A code to scan on paper, and to click on screen."""

    def __init__(self, url: str, side: float) -> None:
        super().__init__()
        self._url = url
        self.width = self.height = side

    def draw(self) -> None:
        canvas, modules = self.canv, _modules(self._url)
        canvas.linkURL(self._url, (0, 0, self.width, self.height), relative=1)
        size = self.width / (len(modules) + 2 * QUIET_ZONE)
        canvas.transform(size, 0, 0, -size, QUIET_ZONE * size, self.height - QUIET_ZONE * size)
        path = canvas.beginPath()
        for y, row in enumerate(modules):
            x = 0
            for is_dark, run in groupby(row):
                length = len(list(run))
                if is_dark:
                    path.rect(x, y, length, 1)
                x += length
        canvas.drawPath(path, stroke=0, fill=1)


@lru_cache(maxsize=256)
def _modules(url: str) -> list[list[bool]]:
    code = QRCode(None, QRErrorCorrectLevel.L)
    code.addData(url)
    code.version = code.calculate_version()
    # Any of the eight masks makes a valid code, and trying them all would take most of a PDF's time.
    code.makeImpl(False, 2)
    return [[bool(module) for module in row] for row in code.modules]
