"""Materials, as docs/media.md describes them."""

from collections.abc import Sequence
from dataclasses import dataclass

from dualcell._records import Formula, Number, Record


@dataclass
class Pole(Record):
    """A Drude or Lorentz pole, at an ordinary frequency."""

    strength: Number | None = None
    frequency: Number | None = None
    damping: Number | None = None


@dataclass
class Debye(Record):
    """A relaxation."""

    strength: Number | None = None
    time: Number | None = None


@dataclass
class Weight(Record):
    """A base, or the tensor xx, xy, yy and zz, with a conductivity and poles.

    A function takes x, y and in 3D z. A fit fills in its table's `unit` of length and `range`.
    """

    base: Formula | None = None
    xx: Formula | None = None
    xy: Formula | None = None
    yy: Formula | None = None
    conductivity: Number | None = None
    drude: Sequence[Pole] | None = None
    lorentz: Sequence[Pole] | None = None
    debye: Sequence[Debye] | None = None
    unit: str | None = None
    range: Sequence[Number] | None = None
    zz: Formula | None = None


@dataclass
class Material(Record):
    """`density`, `speed`, `compressibility` and `attenuation`, in dB/cm/MHz, are for acoustics."""

    epsilon: Formula | Weight | None = None
    mu: Formula | Weight | None = None
    index: Formula | None = None
    extinction: Number | None = None
    density: Formula | Weight | None = None
    speed: Formula | None = None
    compressibility: Formula | Weight | None = None
    group_index: Number | None = None
    attenuation: Number | None = None
    attenuation_power: Number | None = None
