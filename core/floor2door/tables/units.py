"""The units a heading or a cell may name, and their size in minutes, kilometres and so on."""


def _spellings(**units: str) -> dict[str, str]:
    return {word: unit for unit, text in units.items() for word in (unit, *text.split())}


TIME = _spellings(
    s="sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos",
    min="mins mn minute minutes minuten minuto minutos",
    h="hr hrs hour hours std stunde stunden heure heures hora horas",
    day="days tag tage jour jours dia dias",
)
LENGTH = _spellings(
    km="kms kilometer kilometers kilometre kilometres kilometro kilometros",
    m="meter meters metre metres metro metros",
    mi="mile miles meilen",
)
LOAD = _spellings(
    kg="kgs kilo kilos kilograms",
    g="grams",
    t="tonne tonnes tonnen toneladas",
    lb="lbs pounds",
    m3="cbm",
    l="litres liters liter litros",
    pallets="pallet pal paletten palettes pales",
)
PIECES = _spellings(pcs="pc piece pieces ea each unit units st stk stck stuck pce ud uds unidades piezas")
CURRENCIES = {"eur", "euro", "euros", "usd", "gbp", "chf", "pln", "czk", "sek", "cad", "mxn"}

MINUTES = {"": 1.0, "s": 1 / 60, "min": 1.0, "h": 60.0, "day": 1440.0, "mm:ss": 1.0, "hhmm": 1.0}
KILOMETRES = {"": 1.0, "km": 1.0, "m": 0.001, "mi": 1.609344}
LOADS = (
    {"kg": 1.0, "g": 0.001, "t": 1000.0, "lb": 0.45359237},
    {"m3": 1000.0, "l": 1.0},
)
"""Loads convert only within one of these groups."""

BY_KIND = {
    "duration": TIME,
    "time": TIME,
    "rate": TIME,
    "position": LENGTH,
    "distance": LENGTH,
    "km_rate": LENGTH,
    "load": LOAD,
}
RATES = ("rate", "km_rate")


def factor(kind: str, unit: str) -> float:
    """What a number under a heading with this unit is multiplied by."""
    if kind not in BY_KIND or kind == "load":
        return 1.0
    size = (MINUTES if BY_KIND[kind] is TIME else KILOMETRES)[unit]
    return 1 / size if kind in RATES else size
