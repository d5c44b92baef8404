"""Small random cases, each with its right answer. A kind and a seed give the same case anywhere."""

from collections.abc import Callable
from dataclasses import dataclass
from math import log, pi
from random import Random
from typing import Any

import numpy as np

import oracles
from oracles import Array, Weights

Tree = dict[str, Any]
ROW = {"left": "periodic", "right": "periodic", "top": "pml", "bottom": "pml"}
FAR = 99  # beyond every box


@dataclass
class Trial:
    """A case, and the error of its summary in the measure that `accuracy` promises."""

    case: Tree
    error: Callable[[Tree], float]


@dataclass
class Material:
    """Its description in a case, and its weights at a frequency."""

    entry: Tree
    at: Callable[[float], Weights]


class Draw(Random):
    """The choices that all kinds share. The band lies about the frequency 1."""

    def __init__(self, kind: str, seed: int):
        super().__init__(f"{kind} {seed}")
        self.physics = ("maxwell-ez", "maxwell-hz", "acoustic")[seed % 3]
        reach = self.spread(0.02, 0.35)
        self.band = [float(f) for f in np.linspace(1 - reach, 1 + reach, 7)]

    def __new__(cls, *_: object) -> "Draw":
        return super().__new__(cls)

    def spread(self, low: float, high: float) -> float:
        """Evenly in the logarithm."""
        return float(np.exp(self.uniform(log(low), log(high))))

    def dispersion(self, kind: str) -> tuple[Tree, Callable[[float], complex]]:
        """The keys of a weight beside its base, and what they add to it."""
        strength, centre = self.uniform(0.3, 1.5), self.uniform(0.6, 2)
        damping, rate = self.uniform(0.1, 0.4), self.spread(1e-3, 5)
        pole = {"strength": strength, "frequency": centre, "damping": damping}
        top = strength * centre**2
        if kind == "conductivity":
            return {kind: rate}, lambda f: 1j * rate / (2 * pi * f)
        if kind == "debye":
            entry = {"strength": strength, "time": damping}
            return {kind: [entry]}, lambda f: strength / (1 - 2j * pi * f * damping)
        if kind == "lorentz":
            return {kind: [pole]}, lambda f: top / (centre**2 - f * f - 1j * f * damping)
        if kind == "drude":
            return {kind: [pole]}, lambda f: -top / (f * f + 1j * f * damping)
        return {}, lambda f: 0

    def material(self, index: float, *kinds: str) -> Material:
        """With this index but for its dispersion, which is of one of these kinds."""
        keys, added = self.dispersion(self.choice(kinds or ("none",)))
        other = self.spread(0.5, 4) if self.physics == "acoustic" and index != 1 else 1
        base = index**2 / other
        weight = {"base": base} | keys if keys else base
        if self.physics == "maxwell-hz":
            return Material({"epsilon": weight}, lambda f: Weights(1, base + added(f)))
        entry = {"epsilon": weight}
        if self.physics == "acoustic":
            entry = {"compressibility": weight, "density": other}
        return Material(entry, lambda f: Weights(base + added(f), other))

    def any_material(self, index: float) -> Material:
        return self.material(index, *["none"] * 4, "conductivity", "debye", "lorentz", "drude")

    def case(self, box: Array, shapes: list[Tree], materials: dict[str, Material]) -> Tree:
        return {
            "physics": self.physics,
            "frequencies": self.band,
            "geometry": {"box": box, "shapes": shapes},
            "materials": {name: material.entry for name, material in materials.items()},
        }

    def tilt(self, index: float) -> float:
        """A wave vector along a row: none, or up to 80 degrees at the band's low end."""
        angle = self.choice([0, self.uniform(0, 80)])
        return float(2 * pi * self.band[0] * index * np.sin(np.radians(angle)))


def row_trial(case: Tree, tilt: float, answer: Callable[[float], tuple[float, float]]) -> Trial:
    def error(summary: Tree) -> float:
        found = summary["scattering"]
        exact = np.transpose([answer(f) for f in found["frequency"]])
        return float(abs(exact - [found["reflected"], found["transmitted"]]).max())

    more = {"boundaries": ROW, "scattering": {"direction": "-y"}}
    return Trial(case | more | ({"bloch": [tilt, 0]} if tilt else {}), error)


def film(draw: Draw) -> Trial:
    """Up to three films on a substrate, or a bare surface."""
    cover = draw.choice([1, 1, 1.5])
    depths = [draw.spread(0.03, 1) for _ in range(draw.randint(0, 3))]
    media = [draw.material(cover), *(draw.any_material(draw.uniform(1, 3.5)) for _ in depths)]
    media.append(draw.material(draw.choice([1, draw.uniform(1.2, 4)])))
    tops, half, tilt = -np.cumsum([0, *depths]), draw.uniform(0.05, 0.2), draw.tilt(cover)
    names = ["default", *(f"film{k}" for k in range(len(tops)))]
    shapes = [
        {"group": name, "rectangle": [[-FAR, -FAR], [FAR, float(top)]]}
        for name, top in zip(names[1:], tops, strict=True)
    ]
    box = [[-half, tops[-1] - draw.uniform(0.1, 0.6)], [half, draw.uniform(0.1, 0.6)]]
    case = draw.case(box, shapes, dict(zip(names, media, strict=True)))
    return row_trial(case, tilt, lambda f: oracles.stack(f, tilt, [m.at(f) for m in media], depths))


def grating(draw: Draw) -> Trial:
    """Bars on a substrate. Their orders may start to travel within the band."""
    period, tilt = draw.uniform(0.3, 0.9), draw.tilt(0.5)
    bar = period * draw.uniform(0.3, 0.7), draw.uniform(0.1, 0.4)
    media = [
        draw.material(1),
        draw.material(draw.uniform(1.3, 2.2), "none", "none", "conductivity", "debye"),
        draw.material(draw.uniform(1.1, 1.6)),
    ]
    shapes = [
        {"group": "substrate", "rectangle": [[-FAR, -FAR], [FAR, 0]]},
        {"group": "bar", "rectangle": [[-bar[0] / 2, 0], [bar[0] / 2, bar[1]]]},
    ]
    box = [[-period / 2, -draw.uniform(0.2, 0.6)], [period / 2, bar[1] + draw.uniform(0.2, 0.6)]]
    case = draw.case(box, shapes, dict(zip(("default", "bar", "substrate"), media, strict=True)))

    def answer(f: float) -> tuple[float, float]:
        """At corners of the vector's weight, the error falls only as the orders' square."""
        weights = [m.at(f) for m in media]
        if draw.physics == "maxwell-ez":
            return oracles.grating(f, tilt, weights, period, bar, 30)
        coarse, fine = (oracles.grating(f, tilt, weights, period, bar, most) for most in (35, 70))
        return (4 * fine[0] - coarse[0]) / 3, (4 * fine[1] - coarse[1]) / 3

    return row_trial(case, tilt, answer)


def rod(draw: Draw) -> Trial:
    """Of any material or with a wall, from a radius of 0.015 wavelengths up."""
    radius = draw.choice([draw.spread(0.015, 0.1), *[draw.uniform(0.1, 0.5)] * 2])
    index = draw.choice([1 + draw.spread(1e-3, 0.1), *[draw.uniform(1.2, 2.5)] * 3])
    media = {"default": draw.material(1), "rod": draw.any_material(index)}
    shape: Tree = {"disk": {"centre": [0, 0], "radius": radius}}
    boundaries, wall = {"default": "pml"}, None
    if draw.random() < 0.2:
        del media["rod"]
        boundaries["rod"] = "hard" if draw.physics == "acoustic" else "pec"
        wall = "zero" if draw.physics == "maxwell-ez" else "flat"
    shape["hole" if wall else "group"] = "rod"
    half = radius + draw.uniform(0.35, 0.6)
    case = draw.case([[-half, -half], [half, half]], [shape], media)

    def error(summary: Tree) -> float:
        found = summary["scattering"]
        exact = np.transpose(
            [
                oracles.rod(f, radius, media["default"].at(f), wall or media["rod"].at(f))
                for f in found["frequency"]
            ]
        )
        scale = np.where(abs(exact) > 1e-12 * exact[0], exact, exact[0])  # a loss may be none
        return float(abs((exact - [found["scattered"], found["absorbed"]]) / scale).max())

    more = {"boundaries": boundaries, "scattering": {"direction": draw.uniform(0, 360)}}
    return Trial(case | more, error)


def port_trial(
    case: Tree, ends: Array, half: float, answer: Callable[[float], tuple[complex, complex]]
) -> Trial:
    def error(summary: Tree) -> float:
        s = summary["s"]
        found = [np.add(s[key]["re"], np.multiply(1j, s[key]["im"])) for key in ("a,a", "b,a")]
        return float(abs(np.transpose([answer(f) for f in s["frequency"]]) - found).max())

    ports = {
        name: {"line": [[x, -half], [x, half]], "into": into}
        for name, x, into in zip("ab", ends, ("+x", "-x"), strict=True)
    }
    return Trial(case | {"ports": ports}, error)


def guide(draw: Draw) -> Trial:
    """A straight dielectric slab, open on all sides."""
    index, length = draw.uniform(1.5, 3), draw.uniform(0.5, 3)
    width = draw.uniform(0.3, 0.45) / np.sqrt(index**2 - 1)
    cladding, core = draw.material(1), draw.material(index)

    def number(f: float) -> float:
        return oracles.slab_number(f, width, cladding.at(f), core.at(f))

    low = draw.band[0]
    half = width / 2 + 6 / np.sqrt(number(low) ** 2 - (2 * pi * low) ** 2)
    shape = {"group": "core", "rectangle": [[-FAR, -width / 2], [FAR, width / 2]]}
    box = [[-0.4, -half], [length + 0.4, half]]
    case = draw.case(box, [shape], {"default": cladding, "core": core})
    case["boundaries"] = {"default": "pml"}
    return port_trial(case, (0, length), half, lambda f: (0, np.exp(1j * number(f) * length)))


def pipe(draw: Draw, share: float, length: float, filling: Material) -> Trial:
    """Between walls, with a section that has this share of the width."""
    wall = "zero" if draw.physics == "maxwell-ez" else "flat"
    width = draw.uniform(0.52, 0.7) / draw.band[0] if wall == "zero" else draw.spread(0.05, 0.4)
    lead, air, half = draw.uniform(0.3, 0.6), draw.material(1), width * max(1, share) / 2
    shapes: list[Tree] = [{"group": "filling", "rectangle": [[0, -FAR], [length, FAR]]}]
    for side in (1, -1) if share != 1 else ():
        edge = side * width * min(1, share) / 2
        for start, end in [(0, length)] if share < 1 else [(-FAR, 0), (length, FAR)]:
            shapes.append({"hole": "wall", "rectangle": [[start, edge], [end, side * FAR]]})
    box = [[-lead - 0.25, -half], [length + lead + 0.25, half]]
    case = draw.case(box, shapes, {"default": air, "filling": filling})
    case["boundaries"] = {"left": "pml", "right": "pml"}

    def answer(f: float) -> tuple[complex, complex]:
        media, widths = (air.at(f), filling.at(f)), (width, share * width)
        number, reflected, transmitted = oracles.section(f, media, widths, length, wall)
        return reflected * np.exp(2j * number * lead), transmitted * np.exp(2j * number * lead)

    return port_trial(case, (-lead, length + lead), width / 2, answer)


def plug(draw: Draw) -> Trial:
    """A block that fills a pipe."""
    return pipe(draw, 1, draw.spread(0.1, 1.5), draw.any_material(draw.uniform(1.2, 2.5)))


def iris(draw: Draw) -> Trial:
    """A thick iris in a pipe."""
    return pipe(draw, draw.randint(6, 16) / 20, draw.spread(0.04, 0.3), draw.material(1))


def duct(draw: Draw) -> Trial:
    """An expansion chamber, which may have a lossy filling."""
    filling = draw.material(1, "none", "conductivity", "debye")
    return pipe(draw, 20 / draw.randint(8, 16), draw.uniform(0.2, 0.8), filling)


KINDS = {kind.__name__: kind for kind in (film, grating, rod, guide, plug, iris, duct)}


def trial(kind: str, seed: int) -> Trial:
    return KINDS[kind](Draw(kind, seed))
