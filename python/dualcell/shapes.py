"""Geometry from shapes, as docs/geometry.md describes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dualcell import _checks
from dualcell._records import Number, Point, Record, plain


@dataclass
class Repeat(Record):
    """Copies on a lattice of one or two `steps`, `without` those at some indices.

    There are `count` along each step, or else all that lie wholly `within` two corners or the box.
    """

    steps: Sequence[Point | Number]
    count: int | str | Sequence[int | str] | None = None
    within: Sequence[Point] | None = None
    without: Sequence[int | str | Sequence[int | str]] | None = None

    def __post_init__(self) -> None:
        if not _checks.is_point(plain(self.steps)):
            _checks.checked_points(self, "steps", 1, 2)
        if self.within is not None:
            _checks.checked_points(self, "within", 2, 2)


@dataclass(kw_only=True)
class Form(Record):
    """With a `group` or a `hole` it is a shape by itself, and without them a Shape's form.

    In 3D, `z` has its lowest and highest z. Without that, it has the box's whole height.
    """

    group: str | None = None
    hole: str | None = None
    repeat: Repeat | None = None
    z: Sequence[Number] | None = None

    def __post_init__(self) -> None:
        _checks.check_heights(self)
        if self.is_named() or self.repeat is not None or self.z is not None:
            _checks.check_one_of(self, "group", "hole")
        self._check()

    def is_named(self) -> bool:
        return self.group is not None or self.hole is not None

    def _check(self) -> None:
        raise NotImplementedError

    def to_dict(self) -> Any:
        values = super().to_dict()
        shared = "group", "hole", "repeat", "z"
        names = {key: values.pop(key) for key in shared if key in values}
        if not values:
            return names
        form = values.get("corners", values.get("vertices", values))
        return names | {type(self).__name__.lower(): form} if names else form


@dataclass
class Disk(Form):
    """An exact circle."""

    centre: Point
    radius: Number

    def _check(self) -> None:
        _checks.check_point(self, "centre")
        _checks.check_positive(self, "radius")


@dataclass
class Ring(Form):
    """An exact ring, whose `radius` is that of its middle."""

    centre: Point
    radius: Number
    width: Number

    def _check(self) -> None:
        _checks.check_point(self, "centre")
        _checks.check_positive(self, "radius", "width")
        if isinstance(self.radius, str) or isinstance(self.width, str):
            return
        if self.width > 2 * self.radius:
            raise _checks.refusal(self, "width", "at most twice the radius of the ring's middle")


@dataclass
class Rectangle(Form):
    """A rectangle by two opposite corners."""

    corners: Sequence[Point]

    def _check(self) -> None:
        _checks.check_corners(self, "corners")


@dataclass
class Polygon(Form):
    """A polygon by its vertices, in order. Where they sample a curve, it is smoothed."""

    vertices: Sequence[Point]

    def _check(self) -> None:
        _checks.checked_points(self, "vertices", 3)


@dataclass
class Path(Form):
    """A guide along the points, whose corners are rounded to the radius `bend`."""

    points: Sequence[Point]
    width: Number
    bend: Number | None = None

    def _check(self) -> None:
        _checks.checked_points(self, "points", 2)
        _checks.check_positive(self, "width", *(["bend"] if self.bend else []))
        if not self.bend or isinstance(self.bend, str) or isinstance(self.width, str):
            return
        if self.bend < self.width / 2:
            raise _checks.refusal(self, "bend", "at least half the width, or 0 for sharp corners")


@dataclass
class Slab(Form):
    """All of a 3D box between the two heights `z`."""

    z: Sequence[Number] | None = None

    def _check(self) -> None:
        if self.z is None:
            raise _checks.refusal(self, "z", "the lowest and the highest z, as in (0, 0.22)")


@dataclass
class Shape(Record):
    """A shape as a case file has it: a material's `group` or a wall's `hole`, and one form.

    In 3D it may have the heights `z`, and with those and no form it is a slab.
    """

    group: str | None = None
    hole: str | None = None
    disk: Disk | None = None
    ring: Ring | None = None
    rectangle: Sequence[Point] | None = None
    polygon: Sequence[Point] | None = None
    path: Path | None = None
    repeat: Repeat | None = None
    z: Sequence[Number] | None = None

    def __post_init__(self) -> None:
        forms = "disk", "ring", "rectangle", "polygon", "path"
        _checks.check_one_of(self, "group", "hole")
        _checks.check_heights(self)
        if self.z is None or any(getattr(self, key) is not None for key in forms):
            _checks.check_one_of(self, *forms)
        for key, kind in ("disk", Disk), ("ring", Ring), ("path", Path):
            form = getattr(self, key)
            if isinstance(form, Form) and (form.is_named() or not isinstance(form, kind)):
                raise _checks.refusal(self, key, f"a {kind.__name__} without a group or a hole")
        if self.rectangle is not None:
            _checks.check_corners(self, "rectangle")
        if self.polygon is not None:
            _checks.checked_points(self, "polygon", 3)


@dataclass
class Geometry(Record):
    """A box by two corners or a lattice's cell, and shapes of which later ones cover earlier.

    Corners with three coordinates make the case 3D, and so do a lattice's heights `z`.
    """

    box: Sequence[Point] | None = None
    lattice: Sequence[Point] | None = None
    shapes: Sequence[Shape | Form] | None = None
    tolerance: Number | None = None
    z: Sequence[Number] | None = None

    def __post_init__(self) -> None:
        _checks.check_heights(self)
        if self.box is not None:
            _checks.check_box(self)
        for shape in self.shapes or []:
            if isinstance(shape, Form):
                _checks.check_one_of(shape, "group", "hole")
