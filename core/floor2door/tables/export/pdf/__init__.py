"""The paperwork as one PDF, laid out by ReportLab."""

from floor2door.tables.export.pdf.document import paperwork_pdf

__all__ = ["paperwork_pdf"]
