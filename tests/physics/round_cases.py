"""The manual's bodies of revolution."""

import unittest
from math import pi

import numpy as np
from driver import Driver, amplitude


class Cases(Driver):
    def test_muffler_follows_plane_waves_at_low_frequencies(self):
        result = self.call("run", "cases/round-muffler.yaml")
        f, loss = (
            np.array(result["s"]["frequency"]),
            np.array(result["transmission_loss"]["out,in"]),
        )
        plane = 10 * np.log10(1 + ((25 - 1 / 25) / 2 * np.sin(2 * pi * f / 343 * 0.3)) ** 2)
        self.near(loss[f < 400], plane[f < 400], 0.3)
        self.near(max(loss), 23, 0.5)

    def test_horn_radiates_what_it_does_not_reflect(self):
        result = self.call("run", "cases/horn.yaml")
        reflected = np.abs(amplitude(result, "throat,throat")) ** 2
        self.near(result["fluxes"]["radiated"]["share"], 1 - reflected, 1e-3)
        self.assertGreater(reflected[0], 0.98)
        self.assertLess(reflected[-1], 0.1)


if __name__ == "__main__":
    unittest.main()
