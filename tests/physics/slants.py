"""Guides and walls that meet the PML at a slant go on as if they had no end."""

import random
import unittest

import numpy as np
from driver import Driver, disk
from scipy.interpolate import CubicSpline


def axes(degrees):
    turn = np.radians(degrees)
    return np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])


def strip(degrees, width, offset=0.0, **name):
    along, across = axes(degrees)
    points = [(offset * across + end * along).tolist() for end in (-9, 9)]
    return (name or {"group": "core"}) | {"path": {"points": points, "width": width}}


def case_of(*shapes, **more):
    return {
        "physics": "maxwell-ez",
        "frequencies": [0.55, 0.75],
        "geometry": {"box": [[-1, -1], [1, 1]], "shapes": list(shapes)},
        "materials": {"core": {"index": 2}},
        "boundaries": {"default": "pml"},
    } | more


class Slants(Driver):
    def compare_with_level(self, make, degrees, tolerance):
        traces = []
        for angle in 0, degrees:
            more = {
                "sources": [{"field": "Ez", "point": [0, 0], "signal": "pulse"}],
                "probes": {"on": (0.7 * axes(angle)[0]).tolist()},
                "time": {"end": 45},
            }
            self.call("run", make(angle) | more)
            table = np.loadtxt(self.out / "probes.csv", delimiter=",", skiprows=1)
            traces.append(CubicSpline(table[:, 0], table[:, 1])(np.linspace(0, 45, 999)))
        self.near(np.subtract(*traces) / abs(traces[0]).max(), 0, tolerance)

    def test_guide(self):
        self.compare_with_level(lambda angle: case_of(strip(angle, 0.4)), 30, 1e-3)

    def test_duct(self):
        def duct(angle):
            walls = [strip(angle, 3, side * 1.95, hole="wall") for side in (-1, 1)]
            return case_of(
                *walls,
                frequencies=[0.7, 0.9],
                materials={},
                boundaries={"default": "pml", "wall": "pmc"},
            )

        self.compare_with_level(duct, 20, 1e-3)

    def test_any_angle_has_a_collar(self):
        chance = random.Random(2)
        for angle in 45, *(chance.uniform(0, 180) for _ in range(7)):
            offset = 0 if angle == 45 else chance.uniform(-0.3, 0.3)
            self.call("info", case_of(strip(angle, 0.3, offset), accuracy=1e-2))

    def test_outlets_that_would_cross_are_named(self):
        result = self.call("info", case_of(disk("core", 0.4, (0.8, 0))), sound=False)
        self.assertIn("at a slant of 30 degrees", " ".join(result["warnings"]))


unittest.main()
