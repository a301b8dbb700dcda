"""Numba decorators whose cache lives in the user's cache folder and can't go stale."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

F = TypeVar("F", bound=Callable[..., Any])


@cache
def cache_folder(package: Path) -> Path:
    """A folder named after the sources beside a kernel.

    Numba itself only notices changes to the file of a cached function, not to those of its callees.
    """
    digest = hashlib.sha256(f"{numba.__version__}{package}".encode())
    for source in sorted(package.glob("*.py")):
        digest.update(source.read_bytes())
    root = Path(os.environ.get("FLOOR2DOOR_CACHE") or user_cache_path("floor2door"))
    return root / f"{package.name}-{digest.hexdigest()[:16]}"


def kernel(function: F) -> F:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    config: Any = numba.config
    before = config.CACHE_DIR
    config.CACHE_DIR = str(cache_folder(Path(function.__code__.co_filename).parent))
    try:
        return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    finally:
        config.CACHE_DIR = before


def inner(function: F) -> F:
    """Compile a function that only kernels call. It can't allocate arrays.

    Without reference counting, passing arrays costs no atomic operations; without Python wrappers,
    compiling takes a fraction of the time.
    """
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(error_model="numpy", **options)(function))
