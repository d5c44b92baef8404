"""Answers that owe nothing to the program: closed forms, series and modal expansions.

All are for the scalar h of div(grad h / vector) + (2πf)² scalar h = 0, with exp(-iωt).
"""

from collections.abc import Sequence
from math import pi
from typing import Any, NamedTuple

import numpy as np
import scipy.optimize
from scipy.special import h1vp, hankel1, jv, jve, jvp

Array = Any


class Weights(NamedTuple):
    """Those of a material at one frequency."""

    scalar: complex
    vector: complex


def outgoing_root(square: Array) -> Array:
    """The root that travels or decays away from its source."""
    root = np.sqrt(square + 0j)
    return np.where(root.real + root.imag < 0, -root, root)


def stack(
    f: float, tilt: float, media: Sequence[Weights], depths: Sequence[float]
) -> tuple[float, float]:
    """The reflected and transmitted shares of films between two half spaces."""
    normal = [outgoing_root((2 * pi * f) ** 2 * m.scalar * m.vector - tilt**2) for m in media]
    admittance = [q / m.vector for q, m in zip(normal, media, strict=True)]
    h, e = 1, admittance[-1]
    for q, y, depth in reversed(list(zip(normal[1:-1], admittance[1:-1], depths, strict=True))):
        cos, sin = np.cos(q * depth), np.sin(q * depth)
        h, e = h * cos - 1j * e * sin / y, e * cos - 1j * y * h * sin
    incident, reflected = (h + e / admittance[0]) / 2, (h - e / admittance[0]) / 2
    transmitted = admittance[-1].real / admittance[0].real / abs(incident) ** 2
    return float(abs(reflected / incident) ** 2), float(transmitted)


def grating(
    f: float, tilt: float, media: Sequence[Weights], period: float, bar: Sequence[float], most: int
) -> tuple[float, float]:
    """The same for bars of a width and height, by Fourier modes up to the order `most`.

    The media are the cover, which also fills the grooves, the bars and the substrate.
    """
    cover, inside, substrate = media
    orders = np.arange(-most, most + 1)
    along, omega, one = tilt + 2 * pi * orders / period, 2 * pi * f, np.eye(len(orders))
    share = bar[0] / period * np.sinc(np.subtract.outer(orders, orders) * bar[0] / period)

    def series(outer: complex, inner: complex) -> Array:
        return outer * one + (inner - outer) * share

    inverse = series(1 / cover.vector, 1 / inside.vector)
    stiffness = along[:, None] * np.linalg.inv(series(cover.vector, inside.vector)) * along
    operator = omega**2 * series(cover.scalar, inside.scalar) - stiffness
    squares, h = np.linalg.eig(np.linalg.solve(inverse, operator))
    normal = outgoing_root(squares)
    e, delay = inverse @ h * normal, np.exp(1j * normal * bar[1])
    above, below = (
        outgoing_root(omega**2 * m.scalar * m.vector - along**2) / m.vector
        for m in (cover, substrate)
    )
    top, bottom = above[:, None] * h, below[:, None] * h
    system = np.block([[top + e, (top - e) * delay], [(bottom - e) * delay, bottom + e]])
    load = np.concatenate([2 * above * one[most], 0 * above])
    down, up = np.split(np.linalg.solve(system, load), 2)
    reflected, transmitted = h @ (down + delay * up) - one[most], h @ (delay * down + up)
    return (
        float(above.real @ abs(reflected) ** 2 / above[most].real),
        float(below.real @ abs(transmitted) ** 2 / above[most].real),
    )


def rod(f: float, radius: float, outside: Weights, inside: Weights | str) -> tuple[float, float]:
    """The scattered and absorbed widths, by Mie's series.

    In place of a material, "zero" and "flat" are walls on which h or its slope vanishes.
    """
    k = 2 * pi * f * np.sqrt(outside.scalar * outside.vector).real
    x = k * radius
    n = np.arange(-int(x + 12), int(x + 13))
    value: Array = float(inside == "flat")
    slope: Array = float(inside == "zero")
    if isinstance(inside, Weights):
        z = 2 * pi * f * radius * outgoing_root(inside.scalar * inside.vector)
        value = jve(n, z)
        slope = (jve(n - 1, z) - jve(n + 1, z)) / 2 * z / x * outside.vector / inside.vector
    denominator = value * h1vp(n, x) - slope * hankel1(n, x)
    scattered = abs((slope * jv(n, x) - value * jvp(n, x)) / denominator) ** 2
    absorbed = -2 / (pi * x) * np.imag(slope * np.conj(value)) / abs(denominator) ** 2
    return float(4 / k * scattered.sum()), float(4 / k * absorbed.sum())


def slab_number(f: float, width: float, cladding: Weights, core: Weights) -> float:
    """The wave number of the first mode of a symmetric slab without loss."""
    low, high = ((2 * pi * f) ** 2 * (m.scalar * m.vector).real for m in (cladding, core))
    ratio = (core.vector / cladding.vector).real

    def mismatch(square: float) -> Array:
        inside, outside = np.sqrt([high - square, square - low])
        return inside * width / 2 - np.arctan2(ratio * outside, inside)

    return float(np.sqrt(scipy.optimize.brentq(mismatch, low, high, xtol=1e-13)))


def section(
    f: float, media: Sequence[Weights], widths: Sequence[float], length: float, wall: str
) -> tuple[complex, complex, complex]:
    """A guide whose width and filling change for a length, by matching the even modes.

    Gives the first mode's wave number, and its reflection and transmission at the two steps.
    """
    most = 400  # modes of the wider part
    numbers, normal, admittance = [], [], []
    for medium, width in zip(media, widths, strict=True):
        count = round(most * width / max(widths))
        numbers.append((2 * np.arange(count) + (wall == "zero")) * pi / width)
        squares = (2 * pi * f) ** 2 * medium.scalar * medium.vector - numbers[-1] ** 2
        normal.append(outgoing_root(squares))
        admittance.append(normal[-1] / medium.vector)
    norms = [np.sqrt(w / np.where(q == 0, 1, 2)) for q, w in zip(numbers, widths, strict=True)]
    opening = min(widths)
    overlap = sum(
        opening / 2 * np.sinc(np.add.outer(numbers[0], sign * numbers[1]) * opening / (2 * pi))
        for sign in (1, -1)
    ) / np.outer(*norms)
    # The field that vanishes on the step's face is expanded in the wider part's modes.
    matches_scalar = (wall == "zero") == (widths[0] >= widths[1])
    outer, inner = admittance if matches_scalar else (1 / y for y in admittance)
    delay, reflections = np.exp(1j * normal[1] * length), []
    for parity in 1, -1:
        sign = parity if matches_scalar else -parity
        load = inner * (1 - sign * delay) / (1 + sign * delay)
        matrix = overlap.T * outer @ overlap + np.diag(load)
        field = overlap[0] @ np.linalg.solve(matrix, 2 * outer[0] * overlap[0])
        reflections.append(field - 1 if matches_scalar else 1 - field)
    even, odd = reflections
    return complex(normal[0][0]), complex(even + odd) / 2, complex(even - odd) / 2
