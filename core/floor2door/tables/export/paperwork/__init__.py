"""What the papers for the shop floor and the drivers say. `pdf` and `workbook` lay them out."""

from floor2door.tables.export.paperwork.bundle import Paperwork, paperwork
from floor2door.tables.export.paperwork.periods import Period, period_of, shifts_in, working_days

__all__ = ["Paperwork", "Period", "paperwork", "period_of", "shifts_in", "working_days"]
