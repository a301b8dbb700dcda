from pathlib import Path

import openpyxl
import pypdfium2

from tests.support.cases import READING


def test_a_days_paperwork_and_the_whole_plans_table(floor2door):
    line = "solve --method rules --day 2027-10-31 --out day.pdf --out day.xlsx --out plan.csv"
    status, _, err = floor2door(line, str(READING / "autumn-clock-change"))
    assert (
        status == 0
        and "Paperwork for Sun 31 Oct 2027: 1 work list, 1 loading list and 1 driver's sheet." in err
    )
    text = pypdfium2.PdfDocument("day.pdf")[0].get_textpage().get_text_range()
    assert "02:50 CEST 02:10 CET B" in " ".join(text.split())
    rows = [row[1:4] for row in openpyxl.load_workbook("day.xlsx")["Work lists"].values]
    assert ("02:50 CEST", "02:10 CET", "B") in rows
    assert Path("plan.csv").read_text(encoding="utf-8-sig").count("\nstop,") == 3


def test_the_summary_counts_an_order_with_lines_once(floor2door):
    Path("orders.csv").write_text("order,line,processing_minutes,due\nA,1,5,1\nA,2,5,1\nB,,5,99\n")
    out = " ".join(floor2door("solve orders.csv --method rules").out.split())
    assert out.startswith("2 orders (3 lines), 3 steps") and "Late orders 1 (2 lines)" in out
