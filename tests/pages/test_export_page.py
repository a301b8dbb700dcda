from datetime import time

from floor2door.model import Scenario
from floor2door.tables import read_dataset
from tests.support.pages import field, shown

TABLES = {
    "orders.csv": b"order,processing_minutes\nA,600",
    "shifts.csv": b"days,from,to\nMon-Fri,06:00,10:00\nMon-Fri,12:00,16:00",
    "settings.csv": b"setting,value\nstart,2020-03-06 06:00",
}


def test_the_days_and_shifts_on_offer_are_the_plans(visit):
    app, _ = visit("export", read_dataset(TABLES), Scenario())
    assert field(app.selectbox, "Day").options == ["Fri 6 Mar 2020", "Mon 9 Mar 2020", "Every day"]
    assert field(app.selectbox, "Shift").options == ["Whole day", "06:00-10:00", "12:00-16:00", "Other hours"]
    assert "1 work list." in shown(app)
    field(app.selectbox, "Day").select("Mon 9 Mar 2020").run()
    assert "1 work list and 1 collection list." in shown(app)
    field(app.selectbox, "Shift").select("Other hours").run()
    field(app.time_input, "From").set_value(time(9)).run()
    assert "There is nothing to hand out." in shown(app)
