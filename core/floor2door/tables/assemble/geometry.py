"""Straight-line distances."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from floor2door.model import Site

Matrix = NDArray[np.float64]
EARTH_RADIUS_KM = 6371.0
_BLOCK = 32


def globe_km(starts: Matrix, ends: Matrix) -> Matrix:
    """Great-circle distances between rows of (latitude, longitude), by the haversine formula."""
    (lat, lon), (end_lat, end_lon) = np.radians(starts).T[:, :, None], np.radians(ends).T[:, None, :]
    half = np.sin((end_lat - lat) / 2) ** 2 + np.cos(lat) * np.cos(end_lat) * np.sin((end_lon - lon) / 2) ** 2
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(half, 0, 1))))


def straight_km(sites: Sequence[Site]) -> Matrix | None:
    """Between all sites, if all have coordinates of one kind."""
    if all(site.lat is not None for site in sites):
        return _between_all(np.array([(site.lat, site.lon) for site in sites], dtype=float), globe_km)
    if all(site.x is not None for site in sites):
        return _between_all(np.array([(site.x, site.y) for site in sites], dtype=float), _plane_km)
    return None


def _plane_km(starts: Matrix, ends: Matrix) -> Matrix:
    return np.asarray(np.hypot(starts[:, :1] - ends[:, 0], starts[:, 1:] - ends[:, 1]))


def _between_all(points: Matrix, distances: Callable[[Matrix, Matrix], Matrix]) -> Matrix:
    """Each pair once, in blocks that stay in the processor's cache."""
    km = np.empty((len(points), len(points)))
    for first in range(0, len(points), _BLOCK):
        rows = slice(first, first + _BLOCK)
        km[rows, first:] = block = distances(points[rows], points[first:])
        km[first:, rows] = block.T
    return km
