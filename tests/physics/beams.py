"""Gaussian beams as ports, against their angular spectra."""

import unittest
from math import pi

import numpy as np
from driver import Driver, amplitude, both_solvers
from layered import medium
from planar import Surface

ACCURACY = 1e-3
WAIST = 1.2
OPEN = {"boundaries": {"default": "pml"}}


def port(x, y, into, angle=0, half=3.2):
    return {
        "line": [[x - half, y], [x + half, y]],
        "into": into,
        "beam": {"waist": WAIST, "angle": angle},
    }


def case_of(physics, band, ports, width=4.5):
    box = [[-width, -0.5], [width, 1.6]]
    return {
        "physics": physics,
        "frequencies": band,
        "geometry": {"box": box},
        "ports": ports,
    } | OPEN


def overlap(number, factor):
    """`factor` takes the plane waves' numbers along the beam's axis and across it."""
    across = np.linspace(-0.8, 0.8, 2001) * number
    along = np.sqrt(number**2 - across**2)
    powers = np.exp(-((across * WAIST) ** 2) / 2) * along
    return powers @ factor(along, across) / powers.sum()


class Beams(Driver):
    @both_solvers
    def test_beam_between_two_ports(self):
        ports = {
            "a": port(-0.2, 1.2, "-y", 15),
            "b": port(-0.2 + 1.2 * np.tan(pi / 12), 0, "+y", 15),
        }
        path = 1.2 / np.cos(pi / 12)
        for physics, band in ("maxwell-ez", [0.95, 1, 1.05]), ("acoustic", [0.7, 1, 1.6]):
            result = self.call("run", case_of(physics, band, ports) | {"excite": "all"})
            exact = [overlap(2 * pi * f, lambda along, _: np.exp(1j * along * path)) for f in band]
            self.near(
                [amplitude(result, "b,a"), amplitude(result, "a,b")], [exact, exact], ACCURACY
            )
            self.near(amplitude(result, "a,a"), 0, ACCURACY)

    @both_solvers
    def test_echo_of_a_substrate(self):
        band = [0.9, 1.1]
        case = case_of("maxwell-hz", band, {"a": port(0, 1, "-y")})
        case["geometry"]["shapes"] = [{"group": "glass", "rectangle": [[-9, -9], [9, 0]]}]
        result, exact = self.call("run", case | {"materials": {"glass": {"index": 2}}}), []
        for f in band:
            echo = Surface(f, [(1, 1), medium("maxwell-hz", 4)]).fresnel
            exact.append(overlap(2 * pi * f, lambda k, s, r=echo: r(s)[0] * np.exp(2j * k)))
        self.near(amplitude(result, "a,a"), exact, ACCURACY)

    def test_refusals_of_beams(self):
        for own, words in (
            (port(0, 1, "-y", half=1), "does not fit its line"),
            (port(0, 1, "-y", 80), "would not travel"),
            (port(0, 1, "-y") | {"beam": {"waist": 0.2}}, "raise its waist"),
            (port(0, 1, "-y") | {"modes": 2}, "only mode"),
        ):
            self.refuse("info", case_of("maxwell-ez", [1], {"a": own}), words)
        case = case_of("maxwell-ez", [1], {"a": port(0, 1, "-y")})
        case["geometry"]["shapes"] = [{"group": "core", "rectangle": [[0, -9], [1, 9]]}]
        self.refuse("info", case | {"materials": {"core": {"index": 2}}}, "one constant")


unittest.main()
