"""The orders of periodic rows, with their phases, to the default accuracy."""

import unittest
from math import pi

import numpy as np
from driver import Driver, both_solvers, complex_list
from layered import medium, row
from planar import Surface, lamellar

ACCURACY = 1e-3


def grating(physics, **more):
    case = row(physics, 1.3, 1, [("glass", -9, -0.3)], {"glass": {"index": 1.5}})
    case["geometry"]["shapes"].append({"group": "glass", "rectangle": [[-0.25, -0.3], [0.25, 0]]})
    return case | more


def exact_orders(physics, frequency, along):
    glass = medium(physics, 2.25)
    return lamellar(frequency, along, 1.3, 0.5, 0.3, [(1, 1), glass, glass])


class Orders(Driver):
    def compare(self, found, exact):
        """`exact` has the orders for each frequency."""
        for side in "reflected", "transmitted":
            own = {order["order"][0]: order for order in found["orders"] if order["side"] == side}
            travel = {m for each in exact for m, wave in each[side].items() if abs(wave) > 0}
            self.assertEqual(set(own), travel)
            waves = [[each[side][m] for each in exact] for m in own]
            self.near([complex_list(order) for order in own.values()], waves, ACCURACY)
            self.near(np.sum([order["share"] for order in own.values()], 0), found[side], ACCURACY)

    @both_solvers
    def test_orders_of_a_grating(self):
        for physics in "maxwell-ez", "maxwell-hz":
            case = grating(physics, frequencies=[0.82, 1.05], bloch=[1, 0])
            found = self.call("run", case)["scattering"]
            self.compare(found, [exact_orders(physics, f, 1) for f in case["frequencies"]])

    @both_solvers
    def test_phase_of_total_reflection(self):
        for physics in "maxwell-ez", "maxwell-hz":
            case = row(physics, 0.2, 1.6, [("glass", 0, 9)], {"glass": {"index": 1.5}})
            case |= {"frequencies": [0.95, 1, 1.05], "bloch": [8, 0]}
            media = [medium(physics, 2.25), (1, 1)]
            exact = [Surface(f, media).fresnel(8)[0] for f in case["frequencies"]]
            (order,) = self.call("run", case)["scattering"]["orders"]
            self.near(complex_list(order), exact, ACCURACY)

    @both_solvers
    def test_fixed_angle_on_a_grating(self):
        for physics, angle in ("maxwell-ez", 20), ("maxwell-hz", -35):
            case = grating(physics, frequencies={"from": 0.7, "to": 0.95, "count": 41})
            case["solver"] = "frequency"
            case["scattering"]["angle"] = angle
            found, slope = self.call("run", case)["scattering"], 2 * pi * np.sin(np.radians(angle))
            self.compare(found, [exact_orders(physics, f, slope * f) for f in found["frequency"]])
            print(found["runs"], "runs")
            self.assertLess(found["runs"], 41)

    @both_solvers
    def test_fixed_angle_on_a_film(self):
        materials = {"film": {"epsilon": {"base": 5, "conductivity": 1}}, "glass": {"index": 1.5}}
        case = row("maxwell-hz", 0.2, 1.2, [("glass", 0, 9), ("film", -0.3, 0)], materials)
        case["frequencies"] = {"from": 0.6, "to": 1.2, "count": 101}
        for angle, solver in (25, "time"), (60, "frequency"):
            case["scattering"]["angle"], case["solver"] = angle, solver
            found, exact = self.call("run", case)["scattering"], []
            for f in found["frequency"]:
                media = [(1, 2.25), (1, 5 + 0.5j / (pi * f)), (1, 1)]
                along = 3 * pi * f * np.sin(np.radians(angle))
                exact.append(Surface(f, media, [0.3]).fresnel(along)[0])
            self.near(complex_list(found["orders"][0]), exact, ACCURACY)
            self.near(found["reflected"], np.abs(exact) ** 2, ACCURACY)
            print(found["runs"], "runs")
            self.assertLess(found["runs"], 30)

    def test_refusals_of_a_fixed_angle(self):
        case = grating("maxwell-ez", frequencies=[0.8, 0.9])
        case["scattering"]["angle"] = 20
        self.refuse("info", case | {"bloch": [1, 0]}, "takes the place of 'bloch'")
        self.refuse("info", case | {"probes": {"a": [0, 0.2]}}, "at one frequency only")
        self.refuse("info", case | {"boundaries": {}}, "give the angle as 'direction'")
        case["scattering"]["angle"] = 90
        self.refuse("info", case, "between -87 and 87")


unittest.main()
