"""The furniture example, and the plan of Mohammadi et al.'s table 8 as another program might write it."""

from tests.support.cases import CASES

FOLDER = CASES / "furniture-example"
STEPS = {
    "J1": [("M1", 0, 10), ("M2", 13, 22), ("M1", 23, 29)],
    "J2": [("M2", 0, 7), ("M1", 10, 16), ("M2", 22, 30)],
    "J3": [("M2", 7, 13), ("M1", 16, 23), ("M1", 29, 37)],
}


def bare_plan():
    """Costs 25500, with a weighted E/T of 51.3: J1 is 27 minutes late and J3 108 early."""
    return {
        "operations": [
            {"order": order, "step": step, "machine": machine, "start": start, "end": end}
            for order, steps in STEPS.items()
            for step, (machine, start, end) in enumerate(steps, start=1)
        ],
        "trips": [
            {"vehicle": "V3", "departure": 29, "return": 205, "stops": [{"order": "J1", "time": 117}]},
            {
                "vehicle": "V5",
                "departure": 37,
                "return": 191,
                "stops": [{"order": "J3", "time": 82}, {"order": "J2", "time": 120}],
            },
        ],
    }
