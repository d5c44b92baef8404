"""Fields on grids, in the plane and in three dimensions."""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

COMPONENTS = {
    "maxwell-hz": ["Hz", "Ex", "Ey"],
    "maxwell-ez": ["Ez", "Hx", "Hy"],
    "acoustic": ["p", "vx", "vy"],
    "maxwell": ["Ex", "Ey", "Ez", "Hx", "Hy", "Hz"],
}


def is_solid(summary: dict[str, Any]) -> bool:
    return "heights" in summary


def components_of(summary: dict[str, Any]) -> list[str]:
    names = COMPONENTS[summary["physics"]]
    return [*names, "vz"] if is_solid(summary) and "p" in names else names


def whole_box(box: ArrayLike, summary: dict[str, Any]) -> NDArray[Any]:
    """The lower and the upper corner. The library gives them as seen from above."""
    corners = np.array(box, float)
    if not is_solid(summary):
        return corners
    return np.column_stack([corners, np.take(summary["heights"], [0, -1])])


def on_grid(
    sample: Callable[[ArrayLike], NDArray[Any]],
    axes: list[Any],
    names: list[str],
    leading: dict[str, Any],
) -> xr.DataArray:
    """By what `sample` has before its points, then by z, y, x and component.

    `axes` are x, y and perhaps z. One that is a number gives a slice.
    """
    named = [(name, axis) for name, axis in zip("xyz", axes, strict=False) if axis is not None]
    coordinates = {name: np.atleast_1d(axis) for name, axis in reversed(named)}
    points = np.stack(np.meshgrid(*coordinates.values(), indexing="ij")[::-1], axis=-1)
    dimensions = [*list(leading)[:1], *coordinates, "component"]
    coordinates = leading | coordinates | {"component": np.array(names)}
    array = xr.DataArray(sample(points), coordinates, dimensions, "field")
    return array.isel({name: 0 for name, axis in named if np.ndim(axis) == 0})


def even_axes(box: NDArray[Any], count: float) -> list[Any]:
    """Of about `count` points in all, which reach the box's sides."""
    sides = np.ptp(box, axis=0)
    counts = 1 + np.ceil(sides / (sides.prod() / count) ** (1 / len(sides))).astype(int)
    return [np.linspace(low, high, n) for low, high, n in zip(*box, counts, strict=True)]


def pixel_axes(box: NDArray[Any]) -> list[Any]:
    """The middles of square pixels, so that no point lies on the box."""
    low, high = box
    long_side = 161 if len(low) == 2 else 41
    counts = np.ceil(long_side * (high - low) / max(high - low)).astype(int)
    return [
        a + (b - a) * (np.arange(n) + 0.5) / n for a, b, n in zip(low, high, counts, strict=True)
    ]
