"""Shapes from GDSII and OASIS files, and from Shapely."""

import graphlib
import gzip
import os
import tempfile
import warnings
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from dualcell._library import CaseError, Numbers, extra
from dualcell._merging import merged
from dualcell.shapes import Shape

GZIP_MARK, GDSII_MARK, OASIS_MARK = b"\x1f\x8b", b"\0\6\0\2", b"%SEMI-OASIS"
ROUNDING = 1.45  # Rounding parts a vertex from a side by up to √2 steps of the grid.
USUAL_GRID = 1e-9  # metres


def read_layout(path: str | os.PathLike[str], name: str) -> Any:
    """A library of gdstk's, in metres. Messages call the file `name`."""
    gdstk = extra("gdstk", "layout")
    try:
        with open(path, "rb") as file:
            start = file.read(len(OASIS_MARK))
        if start.startswith(GZIP_MARK):
            with tempfile.NamedTemporaryFile() as copy:
                Path(copy.name).write_bytes(gzip.decompress(Path(path).read_bytes()))
                return read_layout(copy.name, name)
        if start.startswith((GDSII_MARK, OASIS_MARK)):
            reader = gdstk.read_oas if start == OASIS_MARK else gdstk.read_gds
            with warnings.catch_warnings():  # A missing cell is refused later, if it is used.
                warnings.filterwarnings("ignore", "Missing reference")
                return reader(os.fspath(path), unit=1)
    except (OSError, RuntimeError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or str(error).rstrip(".")
        raise CaseError(f"{name}: {cause}: check the path, and that the file is whole") from None
    raise CaseError(f"{name}: this is no layout: save it as GDSII or OASIS")


def name_of(reference: Any) -> str:
    return str(getattr(reference.cell, "name", reference.cell))


def check_references(top: str, children: dict[str, set[str]], source: str) -> None:
    used, waiting = {}, [top]
    while waiting:
        name = waiting.pop()
        if name not in children:
            raise CaseError(f"{source}: the cell '{name}' is used but missing: save it in the file")
        used[name] = children[name]
        waiting += children[name] - used.keys()
    try:
        graphlib.TopologicalSorter(used).prepare()
    except graphlib.CycleError as error:
        raise CaseError(f"{source}: the cell '{error.args[1][0]}' holds itself: mend it") from None


def chosen_cell(layout: Any, name: str | None, source: str) -> Any:
    """KLayout's cell $$$CONTEXT_INFO$$$ refers to the design's cells, but is no part of it."""
    cells = {cell.name: cell for cell in layout.cells if not cell.name.startswith("$$$")}
    children = {key: set(map(name_of, cell.references)) for key, cell in cells.items()}
    if name is None:
        tops = sorted(cells.keys() - set().union(*children.values()))
        tops = [top for top in tops if children[top] or cells[top].polygons or cells[top].paths]
        if len(tops) != 1:
            cure = f"give `cell` as one of {', '.join(tops):.1000}" if tops else "check the file"
            raise CaseError(f"{source}: there are {len(tops)} top cells with shapes: {cure}")
        name = tops[0]
    elif name not in cells:
        raise CaseError(f"{source}: there is no cell '{name}': use one of {', '.join(cells):.1000}")
    check_references(name, children, source)
    return cells[name]


def area_of(rings: Sequence[Numbers], grid: float, unit: float) -> Any:
    """Rings in steps of a grid, merged and in `unit`. The grid and the unit are in metres.

    Without a slanted side there is little to round, so one step of a coarse grid is a real gap.
    """
    is_slanted = any((ring != np.roll(ring, 1, axis=0)).all(axis=1).any() for ring in rings)
    reach = ROUNDING * (1 if is_slanted else min(1, USUAL_GRID / grid))
    steps_in_unit = float(f"{unit / grid:.12g}")
    area = merged(list(rings), reach)
    return extra("shapely", "layout").transform(area, lambda points: points / steps_in_unit)


def layer_numbers(layer: Any, datatype: int) -> tuple[int, int]:
    """A layer may be a number, a pair, KLayout's LayerInfo or one of gdsfactory's LAYER."""
    if hasattr(layer, "datatype"):
        return layer.layer, layer.datatype
    match np.ravel(layer).tolist():
        case [int(number)]:
            return number, datatype
        case [int(number), int(kind)]:
            return number, kind
    raise CaseError(f"{layer!r} is no layer: give its number, or (number, datatype)")


def rings_on(
    path: str | os.PathLike[str], layer: tuple[int, int], cell: str | None = None
) -> tuple[list[Numbers], float]:
    """A layer's outlines in steps of the file's grid, and that step in metres."""
    source = os.fspath(path)
    layout = read_layout(path, source)
    chosen = chosen_cell(layout, cell, source)
    polygons = chosen.get_polygons(layer=layer[0], datatype=layer[1])
    rings = [np.round(p.points / layout.precision, 4) for p in polygons if p.size > 2]
    if not rings:
        present = sorted({(p.layer, p.datatype) for p in chosen.get_polygons()})
        raise CaseError(f"{source}: nothing is on {layer}: use one of {present}")
    return rings, layout.precision


def shapes_from_gds(
    path: str | os.PathLike[str],
    layer: int | tuple[int, int],
    group: str,
    *,
    datatype: int = 0,
    cell: str | None = None,
    unit: float = 1e-6,
) -> list[Shape]:
    """A layer of a GDSII or OASIS file, with its references placed, in units of `unit` metres.

    Polygons and paths are merged, and the gaps that rounding to the file's grid leaves are closed.
    `cell` is needed where the file has several top cells.
    """
    layer = layer_numbers(layer, datatype)
    area = area_of(*rings_on(path, layer, cell), unit)
    if area.is_empty:
        raise CaseError(f"{path}: the shapes on {layer} have no area: widen them")
    return shapes_from_shapely(area, group)


def vertices_of(polygon: Any) -> list[list[float]]:
    """The outline's first vertex reaches each hole by a slit, there and back."""
    polygon = extra("shapely", "layout").orient_polygons(polygon)
    rings = (polygon.exterior, *polygon.interiors)
    outline, *holes = (np.asarray(ring.coords)[:-1, :2].tolist() for ring in rings)
    start, vertices = outline[0], []
    for hole in holes:
        first = hole.index(start) if start in hole else 0
        vertices += [start, *hole[first:], *hole[: first + 1]]
    return [*vertices, *outline]


def shapes_from_shapely(geometry: Any, group: str) -> list[Shape]:
    """The polygons of a Shapely geometry, with their holes."""
    if hasattr(geometry, "geoms"):
        return [shape for part in geometry.geoms for shape in shapes_from_shapely(part, group)]
    if geometry.geom_type != "Polygon" or geometry.is_empty:
        raise CaseError(f"this {geometry.geom_type} is no valid area: use its buffer(width / 2)")
    if not geometry.is_valid:
        cause = extra("shapely", "layout").is_valid_reason(geometry)
        raise CaseError(f"this Polygon is no valid area ({cause}): use shapely.make_valid")
    return [Shape(group, polygon=vertices_of(geometry))]
