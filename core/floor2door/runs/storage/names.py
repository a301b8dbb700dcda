"""The names that planners give to what they keep."""

from collections.abc import Container

from floor2door.model import InputError

LONGEST_NAME = 120


def tidy_name(name: str) -> str:
    name = " ".join(name.encode(errors="replace").decode().replace("\0", " ").split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"Give it a name of 1 to {LONGEST_NAME} characters.")
    return name


def free_name(name: str, taken: Container[str]) -> str:
    """The name itself or, if that is taken, the name with the first free number."""
    free, number = name, 1
    while free in taken:
        number += 1
        suffix = f" ({number})"
        free = name[: LONGEST_NAME - len(suffix)] + suffix
    return free
