"""Ports, as docs/ports.md describes them."""

from collections.abc import Sequence
from dataclasses import dataclass

from dualcell import _checks
from dualcell._records import Number, Point, Record, plain


@dataclass
class Beam(Record):
    """A Gaussian beam's radius at 1/e of its amplitude, and its tilt from `into` in degrees."""

    waist: Number
    angle: Number | None = None

    def __post_init__(self) -> None:
        _checks.check_positive(self, "waist")


@dataclass
class Port(Record):
    """A cut across a guide: a `line`, or a mesh's `curve`.

    `into` points into the device, as "+x" or in degrees. `modes` is the number of its modes,
    and `shift` moves the plane that S refers to along `into`. A `beam` takes the modes' place.
    In 3D it covers the whole height, or the heights `z`.
    """

    into: Number
    line: Sequence[Point] | None = None
    curve: str | int | None = None
    modes: int | None = None
    shift: Number | None = None
    beam: Beam | None = None
    z: Sequence[Number] | None = None

    def __post_init__(self) -> None:
        _checks.check_one_of(self, "line", "curve")
        _checks.check_heights(self)
        if not (isinstance(self.into, str) or _checks.is_number(plain(self.into))):
            raise _checks.refusal(self, "into", "+x, -x, +y, -y or an angle in degrees")
        if self.line is not None:
            _checks.checked_points(self, "line", 2, 2)
        if self.modes is not None:
            _checks.check_positive(self, "modes")
