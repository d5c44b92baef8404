"""The orders of periodic rows, with their phases, to the default accuracy."""

import unittest

import numpy as np
from driver import Driver, complex_list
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

    def test_orders_of_a_grating(self):
        for physics in "maxwell-ez", "maxwell-hz":
            case = grating(physics, frequencies=[0.82, 1.05], bloch=[1, 0])
            found = self.call("run", case)["scattering"]
            self.compare(found, [exact_orders(physics, f, 1) for f in case["frequencies"]])

    def test_phase_of_total_reflection(self):
        for physics in "maxwell-ez", "maxwell-hz":
            case = row(physics, 0.2, 1.6, [("glass", 0, 9)], {"glass": {"index": 1.5}})
            case |= {"frequencies": [0.95, 1, 1.05], "bloch": [8, 0]}
            media = [medium(physics, 2.25), (1, 1)]
            exact = [Surface(f, media).fresnel(8)[0] for f in case["frequencies"]]
            (order,) = self.call("run", case)["scattering"]["orders"]
            self.near(complex_list(order), exact, ACCURACY)


unittest.main()
