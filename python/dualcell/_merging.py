"""Merges a layout's polygons, without the slivers that rounding to its grid has left.

GDSII has no holes, so a polygon reaches each by a cut. Once the layout is turned and rounded, the
two sides of a cut no longer coincide, and neither do those of pieces that were drawn to abut. They
do again, and cancel, when near vertices are made one and each side is led through those by it.
"""

from typing import Any

import numpy as np

from dualcell._library import Numbers, extra


def welded(points: Numbers, reach: float) -> tuple[Numbers, Any]:
    """Vertices that are farther apart than `reach`, and the one that stands for each point."""
    shapely = extra("shapely", "layout")
    distinct, slots = np.unique(points, axis=0, return_inverse=True)
    dots = shapely.points(distinct)
    pairs = shapely.STRtree(dots).query(dots, "dwithin", reach).T
    targets = np.arange(len(distinct))
    for first, second in pairs[pairs[:, 0] < pairs[:, 1]].tolist():
        if targets[first] == first and targets[second] == second:
            targets[second] = first
    kept, targets = np.unique(targets, return_inverse=True)
    return distinct[kept], targets[slots.ravel()]


def pieces_of(sides: Any, vertices: Numbers, reach: float) -> Any:
    """The sides, each cut at those ends of the others that lie by it."""
    shapely, ends = extra("shapely", "layout"), np.unique(sides)
    tree = shapely.STRtree(shapely.points(vertices[ends]))
    side, found = tree.query(shapely.linestrings(vertices[sides]), "dwithin", reach)
    vertex, (start, end) = ends[found], vertices[sides[side].T]
    progress = np.sum((vertices[vertex] - start) * (end - start), axis=1)
    is_between = (progress > 0) & (progress < np.sum((end - start) ** 2, axis=1))
    is_end = (vertex[:, None] == sides[side]).any(axis=1)
    order = np.lexsort((progress, side))
    order = order[(is_between | is_end)[order]]
    side, vertex = side[order], vertex[order]
    return np.column_stack([vertex[:-1], vertex[1:]])[side[:-1] == side[1:]]


def uncancelled(sides: Any) -> Any:
    """Without the pairs of sides that run there and back."""
    distinct, slots = np.unique(np.sort(sides, axis=1), axis=0, return_inverse=True)
    counts: Any = np.bincount(slots.ravel(), np.sign(sides[:, 1] - sides[:, 0])).astype(int)
    return np.where(counts[:, None] < 0, distinct[:, ::-1], distinct).repeat(abs(counts), axis=0)


def without_seams(sides: Any, vertices: Numbers, reach: float) -> Any:
    """Long sides go first: a hole that a cut grazes might else catch only one of its two sides."""
    sides = uncancelled(sides)
    for shortest in reach * np.array([256, 64, 16, 4, 0]):
        is_long = np.hypot(*(vertices[sides[:, 1]] - vertices[sides[:, 0]]).T) > shortest
        if is_long.any():
            pieces = pieces_of(sides[is_long], vertices, reach)
            sides = uncancelled(np.vstack([pieces, sides[~is_long]]))
    return sides


def windings_about(points: Numbers, ends: Numbers) -> Any:
    """How often the sides wind about each point, by those that a ray to its right crosses."""
    shapely = extra("shapely", "layout")
    rays = shapely.box(points[:, 0], points[:, 1], ends[..., 0].max() + 1, points[:, 1])
    ray, side = shapely.STRtree(shapely.linestrings(ends)).query(rays)
    (x0, y0), (x1, y1) = (ends[side] - points[ray, None]).transpose(1, 2, 0)
    rise = (y1 > 0).astype(int) - (y0 > 0)
    is_right = rise * (x0 * y1 - x1 * y0) > 0
    return np.bincount(ray, rise * is_right, len(points))


def sides_of(rings: list[Numbers]) -> Any:
    """Pairs of places among all the rings' points, counter-clockwise about each ring."""
    counts, points = np.array([len(ring) for ring in rings], np.intp), np.concatenate(rings)
    owners = np.repeat(np.arange(len(rings)), counts)
    sides: Any = np.arange(len(points))[:, None] + [0, 1]
    sides[counts.cumsum() - 1, 1] -= counts
    origins = points[counts.cumsum() - 1][owners, None]
    areas = np.bincount(owners, np.linalg.det(points[sides] - origins))
    return np.where(areas[owners, None] < 0, sides[:, ::-1], sides)


def merged(rings: list[Numbers], reach: float) -> Any:
    """The union of the rings' areas in Shapely, with the gaps closed that are within `reach`."""
    shapely = extra("shapely", "layout")
    vertices, slots = welded(np.concatenate(rings), reach)
    sides = without_seams(slots[sides_of(rings)], vertices, reach)
    if not len(sides):
        return shapely.Polygon()
    lines = shapely.node(shapely.multilinestrings(vertices[sides]))
    faces = shapely.get_parts(shapely.polygonize([lines]))
    inner_points = shapely.get_coordinates(shapely.point_on_surface(faces))
    is_covered = windings_about(inner_points, vertices[sides]) != 0
    return shapely.union_all(faces[is_covered]).simplify(0)
