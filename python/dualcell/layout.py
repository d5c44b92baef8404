"""Shapes from GDSII files and from Shapely."""

import os
from typing import Any

import numpy as np

from dualcell._library import CaseError, Numbers, extra
from dualcell.shapes import Shape


def shapes_from_gds(
    path: str | os.PathLike[str],
    layer: int,
    group: str,
    *,
    datatype: int = 0,
    cell: str | None = None,
    unit: float = 1e-6,
) -> list[Shape]:
    """A layer's polygons and paths, merged, with references placed, in units of `unit` metres."""
    gdstk = extra("gdstk", "layout")
    try:
        layout = gdstk.read_gds(os.fspath(path), unit=unit)
    except (OSError, RuntimeError) as error:
        raise CaseError(f"{path}: {error} Check that it is a whole GDSII file") from None
    tops = [top for top in layout.top_level() if not top.name.startswith("$$$")]
    chosen = tops if cell is None else [each for each in layout.cells if each.name == cell]
    if len(chosen) != 1:
        names = ", ".join(each.name for each in (tops if cell is None else layout.cells))
        raise CaseError(f"{path}: give `cell` as one of {names}")
    polygons = chosen[0].get_polygons(layer=layer, datatype=datatype)
    if not polygons:
        present = sorted(layout.layers_and_datatypes())
        raise CaseError(f"{path}: nothing is on ({layer}, {datatype}): use one of {present}")
    merged = gdstk.boolean(polygons, [], "or", precision=layout.precision / unit / 100)
    return [Shape(group, polygon=polygon.points.tolist()) for polygon in merged]


def join_hole(outline: Numbers, hole: Numbers) -> Numbers:
    """Reaches the hole by a slit from its rightmost vertex, straight to the right."""
    hole = np.roll(hole, -int(np.argmax(hole[:, 0])), axis=0)
    (x, y), ends = hole[0], np.roll(outline, -1, axis=0)
    rising = np.flatnonzero((outline[:, 1] <= y) & (y < ends[:, 1]))
    first, rise = outline[rising], ends[rising] - outline[rising]
    crossings = first[:, 0] + (y - first[:, 1]) * rise[:, 0] / rise[:, 1]
    nearest = int(np.argmin(np.where(crossings >= x, crossings, np.inf)))
    foot, side = [[crossings[nearest], y]], rising[nearest] + 1
    return np.concatenate([outline[:side], foot, hole, hole[:1], foot, outline[side:]])


def shapes_from_shapely(geometry: Any, group: str) -> list[Shape]:
    """The polygons of a Shapely geometry, with their holes."""
    if hasattr(geometry, "geoms"):
        return [shape for part in geometry.geoms for shape in shapes_from_shapely(part, group)]
    if geometry.geom_type != "Polygon" or geometry.is_empty or not geometry.is_valid:
        raise CaseError(f"this {geometry.geom_type} is no valid area: use its buffer(width / 2)")
    polygon = extra("shapely.geometry.polygon", "layout").orient(geometry)
    outline, *holes = (np.array(r.coords)[:-1, :2] for r in (polygon.exterior, *polygon.interiors))
    for hole in sorted(holes, key=lambda ring: -ring[:, 0].max()):
        outline = join_hole(outline, hole)
    return [Shape(group, polygon=outline.tolist())]
