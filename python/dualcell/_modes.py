"""The arrays of eigenproblems: a waveguide's modes, and the fields of any modes."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

Sampler = Callable[[int, ArrayLike], NDArray[Any]]

TABLES = "index", "extinction", "group_index", "te_fraction"
LONG_SIDE = 161  # points of the usual grid


def mode_tables(found: dict[str, Any], coordinates: dict[str, Any]) -> xr.Dataset:
    shape = len(found["index"]), len(found["frequency"])
    tables = {
        key: (("mode", "frequency"), np.array(found[key], float).reshape(shape)) for key in TABLES
    }
    return xr.Dataset(tables, {"mode": np.arange(shape[0])} | coordinates)


def mode_count(summary: dict[str, Any]) -> int:
    if "modes" in summary:
        return len(summary["modes"]["index"])
    return len(summary.get("eigenvalues") or summary["resonances"])


def usual_axes(box: list[list[float]]) -> list[NDArray[Any]]:
    """The middles of square pixels, so that no point lies on the box."""
    low, high = np.array(box)
    counts = np.ceil(LONG_SIDE * (high - low) / max(high - low)).astype(int)
    return [
        a + (b - a) * (np.arange(n) + 0.5) / n for a, b, n in zip(low, high, counts, strict=True)
    ]


def on_grid(
    sample: Sampler, count: int, names: list[str], x: ArrayLike, y: ArrayLike
) -> xr.DataArray:
    points = np.stack(np.meshgrid(x, y), axis=-1)
    values = np.zeros((count, *points.shape[:2], len(names)), complex)
    for mode in range(count):
        values[mode] = sample(mode, points)
    coordinates = {"mode": np.arange(count), "y": y, "x": x, "component": names}
    return xr.DataArray(values, coordinates, list(coordinates), "field")
