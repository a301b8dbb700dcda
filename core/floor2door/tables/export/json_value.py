"""Typed access to JSON that other programs wrote, with errors that say where the damage is."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NoReturn, TypeVar

from floor2door.model import InputError, to_second

T = TypeVar("T", bound=str)
LARGEST_NUMBER = 1e300
LATEST_TIME = 1e9


@dataclass(frozen=True, slots=True)
class Value:
    """A JSON value and its path, such as `trips[2].departure`. A missing key and null are alike."""

    raw: object
    path: str = ""

    def __bool__(self) -> bool:
        return self.raw is not None

    def __contains__(self, key: str) -> bool:
        return key in self._object()

    def __getitem__(self, key: str) -> "Value":
        return Value(self._object().get(key), f"{self.path}.{key}" if self.path else key)

    def members(self) -> dict[str, "Value"]:
        return {key: self[key] for key in self._object()} if self else {}

    def elements(self) -> list["Value"]:
        if self.raw is None:
            return []
        if not isinstance(self.raw, list):
            self.refuse("a list")
        return [Value(raw, f"{self.path}[{index}]") for index, raw in enumerate(self.raw)]

    def number(self, least: float = -LARGEST_NUMBER) -> float:
        if isinstance(self.raw, bool) or not isinstance(self.raw, int | float):
            self.refuse("a number")
        if not abs(self.raw) <= LARGEST_NUMBER:
            self.refuse("a finite number")
        if self.raw < least:
            self.refuse(f"at least {least:g}")
        return float(self.raw)

    def number_or_none(self, least: float = -LARGEST_NUMBER) -> float | None:
        return self.number(least) if self else None

    def whole(self) -> int:
        if not self.number().is_integer():
            self.refuse("a whole number")
        return int(self.number())

    def time(self) -> float:
        if isinstance(self.raw, str) or abs(self.number()) > LATEST_TIME:
            self.refuse("a number of minutes after the start")
        return to_second(self.number())

    def text(self) -> str:
        """Text; a whole number counts, since many programs write the identifier "7" as 7."""
        if isinstance(self.raw, bool) or not isinstance(self.raw, str | int):
            self.refuse("text")
        return str(self.raw)

    def choice(self, choices: Sequence[T]) -> T:
        if self.raw not in choices:
            self.refuse(f"one of {', '.join(choices)}")
        return choices[choices.index(self.raw)]

    def refuse(self, wanted: str) -> NoReturn:
        subject = f"'{self.path}' in the plan file" if self.path else "The plan file"
        if self.raw is None:
            raise InputError(f"{subject} is missing. It must be {wanted}.")
        shown = json.dumps(self.raw, ensure_ascii=False, default=str)
        raise InputError(f"{subject} must be {wanted}, but is {shown[:40]}{'...' * (len(shown) > 40)}.")

    def _object(self) -> dict[str, object]:
        if not isinstance(self.raw, dict):
            self.refuse("an object in curly braces")
        return self.raw
