"""Exit statuses. Scripts rely on these numbers."""

from enum import IntEnum


class Exit(IntEnum):
    DONE = 0
    BROKEN_RULE = 1
    BAD_INPUT = 2
    NO_PLAN = 3
    FAULT = 70
    INTERRUPTED = 130
