"""The seeds of a property test, which `FLOOR2DOOR_SEEDS=0:3000` replaces for a wider sweep."""

import os


def seeds(count):
    return range(*map(int, os.environ.get("FLOOR2DOOR_SEEDS", f"0:{count}").split(":")))
