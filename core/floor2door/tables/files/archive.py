"""Zip files, opened with care for what they unpack to."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from floor2door.tables import limits
from floor2door.tables.findings import Unreadable


@contextmanager
def opened(data: bytes) -> Iterator[zipfile.ZipFile]:
    """The archive, which is refused if it is too large unpacked, or turns out damaged while in use."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_unpacked(sum(member.file_size for member in archive.infolist()))
            if any(member.flag_bits & 1 for member in archive.infolist()):
                raise Unreadable("It is protected by a password.", "Save it without one.")
            yield archive
    except Unreadable:
        raise
    except Exception:  # each compression method fails in a way of its own
        raise damaged() from None


def check_unpacked(size: int) -> None:
    if size > limits.UNPACKED_BYTES:
        limit = limits.megabytes(limits.UNPACKED_BYTES)
        raise Unreadable(
            f"It unpacks to {limits.megabytes(size)}; the limit is {limit}.",
            "Keep only what is to be planned now.",
        )


def damaged() -> Unreadable:
    return Unreadable(
        "The file is damaged, incomplete or protected by a password.",
        "Open it in the program that wrote it and save it again, without a password.",
    )
