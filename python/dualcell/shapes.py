"""Geometry from shapes, as docs/devices.md describes it."""

from collections.abc import Sequence
from dataclasses import dataclass

from dualcell._records import Number, Point, Record


@dataclass
class Disk(Record):
    """An exact circle."""

    centre: Point | None = None
    radius: Number | None = None


@dataclass
class Ring(Record):
    """The radius is that of its middle."""

    centre: Point | None = None
    radius: Number | None = None
    width: Number | None = None


@dataclass
class Path(Record):
    """A guide along the points, whose corners are rounded to the radius `bend`."""

    points: Sequence[Point] | None = None
    width: Number | None = None
    bend: Number | None = None


@dataclass
class Shape(Record):
    """One of the five forms, which has the material `group` or is cut out as the wall `hole`."""

    group: str | None = None
    hole: str | None = None
    disk: Disk | None = None
    ring: Ring | None = None
    rectangle: Sequence[Point] | None = None
    polygon: Sequence[Point] | None = None
    path: Path | None = None


@dataclass
class Geometry(Record):
    """A box by two corners or a lattice's cell, and shapes of which later ones cover earlier."""

    box: Sequence[Point] | None = None
    lattice: Sequence[Point] | None = None
    shapes: Sequence[Shape] | None = None
    tolerance: Number | None = None
