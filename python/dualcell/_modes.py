"""The arrays of eigenproblems: a waveguide's modes, and the fields of any modes."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

Sampler = Callable[[int, ArrayLike], NDArray[Any]]

TABLES = "index", "extinction", "group_index", "te_fraction"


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


def all_modes(sample: Sampler, count: int, components: int, points: ArrayLike) -> NDArray[Any]:
    values = np.zeros((count, *np.shape(points)[:-1], components), complex)
    for mode in range(count):
        values[mode] = sample(mode, points)
    return values
