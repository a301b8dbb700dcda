"""The same tables, saved in any ordinary way, give the same problem; damaged ones give a message."""

import random
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache

import pytest

from floor2door.model import InputError, Result, Scenario
from floor2door.tables import Dataset, check_dataset, clean_tables, csv_bytes, load, read_dataset, samples
from floor2door.tables.export.workbook import plan_workbook
from floor2door.tables.template import dataset_zip
from tests.support.spreadsheets import LANGUAGES, Style, read_folder, said, saved

SAMPLES = {sample.name: sample.folder for sample in samples()}
SAME_TABLES = {"carrier-dominates", "carrier-joint"}  # as carrier-contract
DATE_FORMATS = [
    "%d.%m.%Y|%H:%M",
    "%d/%m/%Y|%H:%M:%S",
    "%m/%d/%y|%I:%M %p",
    "%d-%b-%Y|%Hh%M",
    "serial",
    "split",
]
STYLES = {
    "mark": Style(encoding="utf-8-sig"),
    "utf-16 with tabs": Style(encoding="utf-16", separator="\t"),
    "utf-16 without a mark": Style(encoding="utf-16-be"),
    "German Excel": Style(encoding="cp1252", separator=";", decimal=",", thousands=".", language="de"),
    "quoted decimal commas": Style(decimal=",", language="es"),
    "French spaces": Style(separator=";", decimal=",", thousands="\u202f", language="fr"),
    "English synonyms": Style(thousands=",", language="en"),
    "sep line": Style(separator="|", declared=True, language="capitals"),
    "report": Style(title=True, blanks=True, totals=True),
    "unnamed files in a zip": Style(anonymous=True, zipped=True),
    **{kind: Style(kind, title=True, totals=True, durations="colons") for kind in ("xlsx", "xls", "ods")},
    "serial dates in a workbook": Style("xlsx", dates="serial", anonymous=True),
    **{f"durations in {form}": Style(durations=form) for form in ("colons", "words", "hours")},
    **{f"dates as {form}": Style(dates=form) for form in DATE_FORMATS},
}
AWKWARD = [
    "007",
    "7",
    "NA",
    "1e5",
    "=1+1",
    "<b>x</b>",
    "O'Neil",
    "`a` {b} *c*",
    'a, "b"; c',
    "Müller",
    "-x",
    "1.50",
]


@cache
def plain(name):
    return load(SAMPLES[name])


def answered(files, style):
    """The problem in the files, after truthfully answering whatever is asked. Nothing else may be wrong."""
    truth = {
        "decimal": "point" if style.decimal == "." else "comma",
        "date_order": "month-first" if style.dates.startswith("%m") else "day-first",
    }
    dataset = read_dataset(files)
    result = check_dataset(dataset)
    for setting in {finding.question.setting for finding in result.errors if finding.question}:
        dataset = dataset.with_setting(setting, truth[setting])
        result = check_dataset(dataset)
    assert result.problem is not None, said(result, "error")
    return dataset, result.problem


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("name", sorted(set(SAMPLES) - SAME_TABLES))
def test_each_sample_reads_the_same_in_each_form(name, style):
    files = saved(read_folder(SAMPLES[name]), STYLES[style])
    assert answered(files, STYLES[style])[1] == plain(name)


def random_tables(rng):
    start = datetime(2027, rng.choice([3, 10]), rng.randint(1, 27), rng.choice([0, 6]))
    dated, located = rng.random() < 0.7, rng.random() < 0.5

    def amount(most):
        return f"{rng.uniform(1, most):.{rng.randint(0, 3)}f}"

    def time(day, whole=False):
        moment = start.replace(hour=4) + timedelta(days=day, minutes=rng.randrange(1000))
        if not dated:
            return str(day * 1440 + rng.randrange(1000))
        return f"{moment:%Y-%m-%d}" if whole else f"{moment:%Y-%m-%d %H:%M}"

    def minutes():
        return str(rng.choice([rng.randint(1, 200), rng.randint(4, 8000) / 4]))

    orders, machines, sites = (rng.sample(AWKWARD, rng.randint(2, most)) for most in (7, 3, 4))
    places = ["plant", *sites]
    tables = {
        "orders": [
            ["order", "site", "customer", "size", "earliest", "due", "service_minutes", "family", "agent"]
        ]
        + [
            [
                name,
                rng.choice(sites),
                rng.choice(AWKWARD),
                amount(3000),
                time(1),
                time(rng.randint(2, 9), rng.random() < 0.3),
                minutes(),
                rng.choice("xy"),
                "A",
            ]
            for name in orders
        ],
        "operations": [["order", "step", "machine", "minutes"]]
        + [
            [name, str(step), m, minutes()]
            for name in orders
            for step in (10, 20)
            for m in rng.sample(machines, 2)
        ],
        "machines": [["machine", "cost_per_hour"]] + [[name, amount(5000)] for name in machines],
        "vehicles": [
            ["vehicle", "count", "capacity", "fixed_cost"],
            ["van", "unlimited", amount(9000), amount(2000)],
        ],
        "sites": [["site", "role", "lat", "lon"]]
        + [
            [n, "plant" * (n == "plant"), f"{rng.uniform(48, 49):.3f}", f"{rng.uniform(-1, 1):.4f}"]
            for n in places
        ],
        "setups": [["from_family", "to_family", "minutes"], ["x", "y", minutes()], ["y", "x", minutes()]],
        "downtime": [["machine", "from", "to"], [machines[0], time(1), time(2)]],
        "pins": [
            ["order", "vehicle", "unit", "trip"],
            [orders[1], "van", "2", "t"],
            [orders[0], "van", "", "t"],
        ],
        "settings": [["setting", "value"], ["delta", "A=90"], ["departures", "120;240"], ["speed_kmh", "60"]],
    }
    if dated:
        tables["settings"] += [["start", str(start)], ["timezone", "Europe/Berlin"]]
    if rng.random() < 0.3:
        tables["shifts"] = [["days", "from", "to"], ["Mon-Fri", "22:00", "06:00"]]
    if not located and rng.random() < 0.5:
        tables["travel"] = [["minutes", *places]] + [[a, *(minutes() for _ in places)] for a in places]
    elif not located:
        pairs = [[a, b, minutes(), amount(2000)] for a in places for b in places]
        tables["travel"] = [["from", "to", "minutes", "km"], *pairs]
    return tables


def random_style(rng):
    decimal, thousands = rng.choice([(".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'")])
    kind = rng.choice(["csv"] * 5 + ["xlsx", "xls", "ods"])
    return Style(
        kind,
        rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        # In a comma-separated file, 1.234 is a decimal number unless something in the file says otherwise.
        rng.choice(";\t|" if thousands == "." else ",;\t|"),
        rng.random() < 0.2,
        decimal if kind == "csv" else ".",
        thousands,
        rng.choice(["", "", *DATE_FORMATS]),
        rng.choice(["", "", "colons", "words", "hours"]),
        rng.choice(["", "capitals", *LANGUAGES]),
        *(rng.random() < 0.3 for _ in range(5)),
    )


@pytest.mark.parametrize("seed", range(60))
def test_random_problems_survive_random_formats_and_every_way_back(seed):
    rng = random.Random(seed)
    tables, style = random_tables(rng), random_style(rng)
    expected = load(read_dataset(saved(tables, Style())))
    assert [order.id for order in expected.orders] == [row[0] for row in tables["orders"][1:]]
    assert [order.size for order in expected.orders] == [float(row[3]) for row in tables["orders"][1:]]

    dataset, problem = answered(saved(tables, style), style)

    assert problem == expected, style
    assert Dataset.from_json(dataset.to_json()) == dataset
    assert load({"data.zip": dataset_zip(dataset)}) == expected
    exported = plan_workbook(problem, Result(Scenario(), "auto", "unknown"), dataset=dataset)
    assert load({"plan.xlsx": exported}) == expected


JUNK = [
    *(
        "",
        "-",
        "-1",
        "0",
        "1e999",
        "1e-999",
        "nan",
        "²",
        "٣",
        "9" * 400,
        "0000-00-00",
        "9999-12-31 24:00",
        "25:61",
    ),
    *(
        "0001-01-01",
        "2027-03-28 02:30",
        "1,234",
        "=",
        '"',
        "\n",
        "Total",
        "plant",
        "carrier",
        "unlimited",
        "1e12",
    ),
    *(
        "A=",
        "46000.5",
        "0.5",
        "8h30",
        "'",
        "(h)",
        "\x00",
        "from",
        "order",
        "2027-03-09T08:00+14:59",
        "Sun-Mon",
    ),
]


def damaged(data, rng):
    at = rng.randrange(len(data))
    return rng.choice(
        [
            data[:at],
            data[at:],
            data[:at] + rng.randbytes(rng.randint(1, 4)) + data[at + rng.randint(0, 4) :],
            data[:at] + rng.choice(JUNK).encode() + data[at:],
            data[:at] + data[at + rng.randint(1, 40) :],
        ]
    )


@pytest.mark.parametrize("seed", range(60))
def test_random_damage_gives_findings_and_never_a_traceback(seed):
    rng = random.Random(seed)
    tables, style = random_tables(rng), random_style(rng)
    whole = saved(tables, style)
    for attempt in range(6):
        if attempt < 3:
            name = rng.choice(list(whole))
            files = whole | {name: damaged(whole[name], rng)}
        else:
            row = rng.choice(rng.choice(list(tables.values())))
            row[rng.randrange(len(row))] = rng.choice(JUNK)
            files = {f"{name}.csv": csv_bytes(rows) for name, rows in tables.items()}
        dataset = read_dataset(files)
        result = check_dataset(dataset)
        assert (result.problem is None) == bool(result.errors)
        assert all(finding.message and "\n" not in str(finding) for finding in result.findings)
        dataset_zip(dataset)
        with suppress(InputError):
            clean_tables(dataset)
