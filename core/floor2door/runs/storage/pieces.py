"""Cuts a file that is too large to upload into numbered pieces, and joins them again."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import ceil

from floor2door.model import InputError
from floor2door.tables import limits
from floor2door.wording import first_few

LARGEST = limits.MAX_FILE_BYTES * 9 // 10
"""With room to spare, since browsers and servers disagree on how many bytes a megabyte has."""
_HEADER = re.compile(rb"floor2door backup ([0-9a-f]{64}) piece (\d{1,5}) of (\d{1,5})\n")


def cut(content: bytes) -> list[bytes]:
    """The file itself if it is small enough. Otherwise the first line of each piece says which it is."""
    if len(content) <= LARGEST:
        return [content]
    digest, total = hashlib.sha256(content).hexdigest(), ceil(len(content) / LARGEST)
    return [
        f"floor2door backup {digest} piece {n + 1} of {total}\n".encode()
        + content[n * LARGEST : (n + 1) * LARGEST]
        for n in range(total)
    ]


def joined(files: Iterable[bytes]) -> Iterator[bytes]:
    """Whole files as they are, and the files that the pieces make up."""
    backups: dict[tuple[str, int], dict[int, bytes]] = defaultdict(dict)
    for file in files:
        if header := _HEADER.match(file):
            backups[header[1].decode(), int(header[3])][int(header[2])] = file[header.end() :]
        else:
            yield file
    for (digest, total), pieces in backups.items():
        if missing := [str(number) for number in range(1, total + 1) if number not in pieces]:
            raise InputError(
                f"This backup has {total} pieces. Add the missing ones: {first_few(missing, 8)}."
            )
        content = b"".join(pieces[number] for number in range(1, total + 1))
        if hashlib.sha256(content).hexdigest() != digest:
            raise InputError("A piece of this backup is cut short or damaged. Use an older backup.")
        yield content
