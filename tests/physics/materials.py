"""An extinction, a group index and a name mean what they say, over the whole band."""

import unittest

import numpy as np
from driver import Driver, amplitude, both_solvers
from layered import medium, row, stack
from scipy.optimize import brentq

BOTH = "maxwell-ez", "maxwell-hz"

# The index by the wavelength in µm.
PUBLISHED = {
    "silicon": {1.31: 3.50053, 1.55: 3.47641},
    "silica": {0.5876: 1.45846, 1.55: 1.44402},
    "silicon-nitride": {1.31: 2.00313, 1.55: 1.99628},
}
GOLD = [(0.760, 0, 0.053), (0.024, 0.415, 0.241), (0.010, 0.830, 0.345), (0.071, 2.969, 0.870)]
GOLD += [(0.601, 4.304, 2.494), (4.384, 13.32, 2.214)]


def gold(wavelength):
    e = 1.23984193 / wavelength
    return 1 + sum(f * 9.03**2 / (line**2 - e**2 - 1j * e * width) for f, line, width in GOLD)


def guide(physics, core):
    return {
        "physics": physics,
        "unit": "µm",
        "wavelengths": [1.6, 1.55, 1.5],
        "geometry": {
            "box": [[-1, -1.5], [1, 1.5]],
            "shapes": [{"group": "core", "rectangle": [[-9, -0.25], [9, 0.25]]}],
        },
        "materials": {"default": {"index": 1.444}, "core": core},
        "boundaries": {"default": "pml"},
        "ports": {
            "a": {"line": [[-0.5, -1.3], [-0.5, 1.3]], "into": "+x"},
            "b": {"line": [[0.5, -1.3], [0.5, 1.3]], "into": "-x"},
        },
    }


def guide_index(physics, core, wavelength):
    def mismatch(n):
        inside, outside = np.sqrt(core - n**2), np.sqrt(n**2 - 1.444**2)
        ratio = core / 1.444**2 if physics == "maxwell-hz" else 1
        return np.pi * 0.5 / wavelength * inside - np.arctan2(ratio * outside, inside)

    return brentq(mismatch, 1.445, np.sqrt(core) - 1e-9)


class Materials(Driver):
    def film(self, physics, material, epsilon, thickness, wavelengths, **more):
        """Gives the reflected and transmitted shares that were found, and the right ones."""
        layers = [("film", -thickness / 2, thickness / 2)]
        case = row(physics, 0.2, thickness + 1.4, layers, {"film": material}) | more
        found = self.call("run", case | {"wavelengths": wavelengths})["scattering"]
        right = [
            stack(f, [(1, 1), medium(physics, epsilon(1 / f)), (1, 1)], [thickness])
            for f in found["frequency"]
        ]
        return np.array([found["reflected"], found["transmitted"]]), np.transpose(right)

    @both_solvers
    def test_extinction_over_an_octave(self):
        for physics in BOTH:
            for n, k, thickness in (1.5, 0.05, 2), (2, 0.7, 0.3):
                material, epsilon = {"index": n, "extinction": k}, (n + 1j * k) ** 2
                found, right = self.film(
                    physics, material, lambda _, e=epsilon: e, thickness, [0.8, 1, 1.2, 1.6]
                )
                self.near(found, right, 1e-3)

    @both_solvers
    def test_extinction_above_the_index(self):
        material = {"index": 0.2, "extinction": 3}
        self.near(*self.film("maxwell-hz", material, lambda _: (0.2 + 3j) ** 2, 0.05, [0.63]), 1e-3)

    def test_group_index(self):
        n, group = 2.848, 3.85
        for physics in BOTH:
            plain = self.call("info", guide(physics, {"index": n}))
            result = self.call("run", guide(physics, {"index": n, "group_index": group}))
            wavelengths = 1 / np.array(result["s"]["frequency"])
            cores = n * group - n * (group - n) * (wavelengths / 1.55) ** 2
            indices = [guide_index(physics, *pair) for pair in zip(cores, wavelengths, strict=True)]
            self.near(amplitude(result, "b,a"), np.exp(2j * np.pi / wavelengths * indices), 1e-3)
            self.near(amplitude(result, "a,a"), 0, 1e-3)
            self.assertGreater(result["dt"], plain["dt"] / 2)

    @both_solvers
    def test_named_dielectrics(self):
        for name, table in PUBLISHED.items():
            self.near(
                *self.film(
                    "maxwell-hz",
                    name,
                    lambda wavelength, table=table: table[round(wavelength, 6)] ** 2,
                    1,
                    list(table),
                    unit="µm",
                ),
                1e-3,
            )

    @both_solvers
    def test_gold_in_another_unit(self):
        layers = [("film", -15, 15)]
        case = row("maxwell-hz", 100, 600, layers, {"film": "gold"}) | {"unit": "nm"}
        found = self.call("run", case | {"wavelengths": [500, 600, 800]})["scattering"]
        right = [stack(f, [(1, 1), (1, gold(1e-3 / f)), (1, 1)], [30]) for f in found["frequency"]]
        self.near([found["reflected"], found["transmitted"]], np.transpose(right), 1e-3)

    def test_named_fluids(self):
        materials = {"default": "water", "oil": {"density": 900, "speed": 1300}}
        case = row("acoustic", 0.1, 1, [("oil", -0.1, 0.1)], materials)
        found = self.call("run", case | {"unit": "m", "frequencies": [1500, 2500]})["scattering"]
        water, oil = (1 / (998.2 * 1482.3**2), 998.2), (1 / (900 * 1300**2), 900)
        right = [stack(f, [water, oil, water], [0.2])[0] for f in found["frequency"]]
        self.near(found["reflected"], right, 1e-4)


unittest.main()
