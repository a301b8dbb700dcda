"""The pages, for data in which work is under way or all over."""

import pytest

from floor2door.model import Scenario
from floor2door.tables import read_dataset
from tests.support.furniture import FOLDER
from tests.support.pages import go

GONE = [{"order": row["order"], "status": "delivered"} for row in read_dataset(FOLDER).rows("orders")]
STEP = read_dataset(FOLDER).rows("operations")[0]
RUNNING = {key: STEP[key] for key in ("order", "step", "machine")} | {"status": "running"}


@pytest.mark.parametrize("rows", [[RUNNING, GONE[-1]], GONE], ids=["under way", "all delivered"])
def test_the_pages_open(visit, rows):
    app, space = visit("plan", read_dataset(FOLDER).with_table("progress", rows), Scenario())
    assert space.problem.closed == {row["order"]: "delivered" for row in rows if row in GONE}
    assert space.shown.result.evaluation.valid
    for page in ("data", "adjust", "export"):
        assert go(app, page).title[0].value == page.capitalize()
