"""The frequency domain's reduced model. Other files test its physics, with `both_solvers`."""

import unittest

import numpy as np
from driver import GUIDE, ROOT, Driver, amplitude, disk, with_shapes
from layered import stack

ROW = {"left": "periodic", "right": "periodic", "top": "pml", "bottom": "pml"}


def fabry_perot(pairs, index):
    """The media and depths of a half wave between two mirrors, at the frequency 1."""
    mirror = [index, 1] * pairs
    indices = [*mirror, 1, *mirror[-2::-1]]
    return [(n * n, 1) for n in [1, *indices, 1]], [0.25 / n for n in indices]


class Frequency(Driver):
    solver = "frequency"

    def test_ring(self):
        table = np.loadtxt(ROOT / "tests/data/add_drop_reference.csv", delimiter=",", skiprows=1)
        right = (table[::-1, 1:7:2] + 1j * table[::-1, 2:7:2]).T
        for accuracy in 1e-3, 1e-4:
            result = self.call("run", "cases/add-drop.yaml", f"--set=accuracy={accuracy}")
            found = [amplitude(result, f"{port},in") for port in ("in", "through", "drop")]
            self.near(found, right, accuracy)

    def test_large_ring_on_a_resonance(self):
        band = "--set=wavelengths={from: 1.5, to: 1.506, count: 101}"
        result = self.call("run", "cases/add-drop.yaml", "--set=constants.r=10", band, "--verify")
        self.assertGreater(result["peaks"]["drop,in"][0]["q"], 2000)
        for port in "in", "through", "drop":
            error = result["uncertainty"]["s"][f"{port},in"]
            self.near(np.hypot(error["re"], error["im"]), 0, 1e-3)

    def test_a_peak_of_q_a_million_is_not_missed(self):
        media, depths = fabry_perot(6, 3.15)
        tops = -np.cumsum([0, *depths])
        shapes = [
            {"group": "high", "rectangle": [[-1, tops[k + 1]], [1, tops[k]]]}
            for k in range(len(depths))
            if media[k + 1][0] > 1
        ]
        on_peak = 1 + 1e-7 * np.arange(-20, 21)
        case = {
            "physics": "maxwell-ez",
            "frequencies": [*np.linspace(0.83, 1.07, 200), *on_peak],
            "geometry": {"box": [[0, tops[-1] - 0.3], [0.1, 0.3]], "shapes": shapes},
            "materials": {"high": {"index": 3.15}},
            "boundaries": ROW,
            "scattering": {"direction": "-y"},
            "degree": 7,  # so that the mesh has the line in its place
            "mesh": {"size": 0.1},
        }
        result = self.call("run", case)
        found = result["scattering"]
        right = np.array([stack(f, media, depths)[1] for f in found["frequency"]])
        self.assertIn(np.count_nonzero(right > 0.5), range(3, 11))  # Q is 1e6 or more
        self.assertLess(result["factorisations"], 4)
        self.near(found["transmitted"], right, 1e-3)

    def test_the_model_agrees_with_a_factorisation_at_each_frequency(self):
        line = {"strength": 0.002, "frequency": 0.699, "damping": 0.001}
        materials = GUIDE["materials"] | {
            "core": {"index": 2.85, "group_index": 3.3},
            "dye": {"epsilon": {"base": 8, "lorentz": [line]}, "mu": {"conductivity": 0.02}},
        }
        case = with_shapes(GUIDE, disk("dye", 0.45, (0, 0.75))) | {"materials": materials}
        case |= {"degree": 3, "mesh": {"size": 0.3}, "accuracy": 1e-5}
        del case["wavelengths"]
        band = np.linspace(0.6, 0.7, 101)
        swept = self.call("run", case | {"frequencies": list(band)})
        alone = self.call("run", case | {"frequencies": list(band[[0, 100]])})
        self.assertLess(swept["factorisations"], 5)
        self.assertEqual(alone["factorisations"], alone["solves"])
        for key in "a,a", "b,a":
            self.near(amplitude(swept, key)[[0, 100]], amplitude(alone, key), 1e-5)

    def test_the_near_field_of_a_dipole_leaves_its_power_alone(self):
        case = {
            "physics": "maxwell-hz",
            "revolve": {"m": 0},
            "wavelengths": [735, 740, 745, 750],
            "geometry": {"box": [[-150, 0], [150, 150]], "shapes": [disk("air", 40, (0, 0))]},
            "materials": {"air": {"index": 1}},
            "boundaries": {"default": "pml"},
            "sources": [{"field": "Ex", "point": [50, 0], "signal": "pulse"}],
            "emission": True,
        }
        self.near(self.call("run", case, sound=False)["emission"]["purcell"], 1, 1e-3)

    def test_a_model_that_fills_up_splits_its_piece(self):
        width, depth, x, y = 4, 2.8, 0.7, 0.9
        case = {
            "physics": "acoustic",
            "frequencies": {"from": 0.6, "to": 1.4, "count": 81},
            "geometry": {"box": [[0, 0], [width, depth]], "shapes": []},
            "materials": {"default": {"compressibility": {"base": 1, "conductivity": 0.02}}},
            "sources": [{"field": "p", "point": [x, y], "signal": "pulse"}],
            "emission": True,
        }
        result = self.call("run", case)
        self.assertGreater(result["factorisations"], 2)
        omega = 2 * np.pi * np.array(result["emission"]["frequency"])[:, None, None]
        m, n = np.ogrid[:200, :200]
        shapes = (np.cos(m * np.pi * x / width) * np.cos(n * np.pi * y / depth)) ** 2
        shapes *= (2 - (m == 0)) * (2 - (n == 0)) / (width * depth)
        squares = np.pi**2 * ((m / width) ** 2 + (n / depth) ** 2)
        pressure = -1j * omega * shapes / (squares - omega * (omega + 0.02j))
        right = pressure.real.sum((1, 2)) / 2
        self.near(result["emission"]["power"], right, 1e-3 * right.max())


unittest.main()
