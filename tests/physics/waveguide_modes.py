"""`dualcell modes` against closed forms, and against converged values for the silicon strip."""

import json
import subprocess
import unittest
from math import pi

import numpy as np
from driver import PROGRAM, ROOT, Driver, disk
from scipy.optimize import brentq, newton
from scipy.special import iv, kv

SILICON = {"default": {"index": 1.444}, "core": {"index": 3.48}}


def rectangle(group, low, high):
    return {"group": group, "rectangle": [low, high]}


def guide(half, shapes, materials, **more):
    return {
        "physics": "maxwell",
        "wavelengths": [1.55],
        "geometry": {"box": [[-half, -half], [half, half]], "shapes": shapes},
        "materials": materials,
        "modes": {"count": 1},
        "output": {"formats": []},
    } | more


def strip(half, **more):
    return guide(half, [rectangle("core", [-0.25, -0.11], [0.25, 0.11])], SILICON, **more)


def fibre(half, radius, core, cladding=1, **more):
    materials = {"core": core, "default": {"index": cladding}}
    return guide(half, [disk("core", radius)], materials, **more)


def metal_box(frequencies, shapes, materials, count):
    return {
        "physics": "maxwell",
        "frequencies": frequencies,
        "accuracy": 1e-6,
        "geometry": {"box": [[0, 0], [1, 0.45]], "shapes": shapes},
        "materials": materials,
        "boundaries": {"default": "pec"},
        "modes": {"count": count},
        "output": {"formats": []},
    }


X_POLARISED = {"x": "pec", "y": "pmc"}


class Guides(Driver):
    def modes(self, case):
        found = self.call("modes", case)["modes"]
        return {key: np.array(values, float) for key, values in found.items()}

    def test_strip(self):
        answers = [
            (X_POLARISED, 2.44964707, 4.0584106),
            ({"x": "pmc", "y": "pec"}, 1.77263775, 3.6612875),
        ]
        for symmetry, index, group_index in answers:  # The box is far too small for both.
            found = self.modes(strip(0.6, accuracy=1e-6, symmetry=symmetry))
            self.near(found["index"], index, 1e-6, relative=True)
            self.near(found["group_index"], group_index, 1e-6, relative=True)

    def test_whole_strip_has_three_modes(self):
        done = self.start("modes", strip(1, modes={"count": 5}))
        self.assertIn("found 3 of the 5 modes", done.stderr)
        found = self.modes(strip(1.5, modes={"count": 2}))
        self.near(found["index"][:, 0], [2.44964707, 1.77263775], 1e-3, relative=True)
        self.near(found["te_fraction"][:, 0], [1, 0], 0.05)

    def test_fibre_has_two_polarisations(self):
        found = self.modes(fibre(2, 0.5, {"index": 1.444}, modes={"count": 2}, accuracy=1e-4))
        self.near(found["index"], 1.1716607480, 1e-4, relative=True)
        self.near(found["group_index"], 1.52529653, 1e-4, relative=True)
        self.near(found["te_fraction"][:, 0], [1, 0], 0.02)

    def test_threads_change_no_bit(self):
        words = [PROGRAM, "modes", ROOT / "cases/bend.yaml", "--json", "--output", self.out]
        words += ["--set=accuracy=0.1", "--set=output.formats=[]"]
        texts = [subprocess.check_output([*words, f"--threads={count}"]) for count in (1, 3)]
        self.assertEqual(*(json.loads(text)["modes"] for text in texts))

    def test_lossy_fibre(self):
        core = {"index": 1.444, "extinction": 0.01}
        found = self.modes(fibre(2, 0.5, core, accuracy=1e-6, symmetry=X_POLARISED))
        self.near(found["index"], 1.1716000933, 1e-6, relative=True)
        self.near(found["extinction"], 0.0079421407, 1e-6, relative=True)

    def test_weak_fibre(self):
        found = self.modes("cases/fibre.yaml")
        self.near(found["index"], 1.4473080424, 1e-3 * (1.4504 - 1.4447))
        self.near(found["group_index"], 1.45092760, 1e-3 * (1.4504 - 1.4447))

    def test_leaky_hole(self):
        more = {"boundaries": {"default": "pml"}, "symmetry": X_POLARISED}
        found = self.modes(fibre(3.5, 3, {"index": 1}, 1.444, **more))
        self.near(found["index"], 0.9812657947, 1e-3, relative=True)
        self.near(found["extinction"], 0.0046944602, 1e-3, relative=True)

    def test_leak_into_a_substrate(self):
        # Between mirrors the strip is a slab, 0.4 above a substrate of its own material.
        k = 2 * pi / 1.55

        def stack(n):
            inner, outer = k * np.sqrt(3.48**2 - n * n), k * np.sqrt(n * n - 1.444**2)
            tangent = np.tanh(0.4 * outer)
            slope = outer * (outer * tangent - 1j * inner) / (outer - 1j * inner * tangent)
            return 0.22 * inner - np.arctan(outer / inner) - np.arctan(slope / inner)

        exact = newton(stack, 2.85 + 1e-4j, x1=2.851, tol=1e-13)
        shapes = [rectangle("core", [-9, -9], [9, -0.4]), rectangle("core", [-9, 0], [9, 0.22])]
        case = guide(
            0.6, shapes, SILICON, boundaries={"default": "pml", "left": "pec", "right": "pec"}
        )
        case["geometry"]["box"] = [[0, -0.6], [0.1, 0.6]]
        found = self.modes(case)
        self.near(found["index"], exact.real, 1e-3, relative=True)
        self.near(found["extinction"], exact.imag, 1e-3, relative=True)

    def test_bend(self):
        found = self.modes("cases/bend.yaml")
        self.near(found["index"], 2.4880608, 1e-3, relative=True)
        self.near(found["extinction"], 1.169084e-3, 1e-3, relative=True)

    def test_sphere_as_a_bend(self):
        case = {
            "physics": "maxwell",
            "frequencies": [16.5 / (2 * pi)],
            "geometry": {"box": [[-1, -1.1], [0.2, 1.1]], "shapes": [disk("glass", 1, (-1, 0))]},
            "materials": {"glass": {"index": 1.45}},
            "modes": {"count": 1, "bend": 1, "near": 1.19},
            "symmetry": {"y": "pec"},
            "output": {"formats": []},
        }
        found = self.modes(case)
        self.near(16.5 * found["index"], 19.68295521, 1e-3, relative=True)
        self.near(16.5 * found["extinction"], 0.02912650, 1e-3, relative=True)

    def test_loaded_metal_guide_has_four_modes(self):
        shapes, materials = [rectangle("a", [0, 0], [0.5, 0.45])], {"a": {"epsilon": 2.45}}
        found = self.modes(metal_box([3 / pi], shapes, materials, 9))
        exact = [1.34252440, 0.93714948, 0.66971380, 0.64687835]
        self.near(found["index"][:, 0], exact, 1e-6, relative=True)

    def test_modes_are_followed_to_their_cut_off(self):
        # With a pole, the group index has the material's dispersion too.
        pole = {"strength": 1, "frequency": 3, "damping": 0}
        medium = {"default": {"epsilon": {"base": 1, "lorentz": [pole]}}}
        found = self.modes(metal_box({"from": 0.6, "to": 1.1, "count": 41}, [], medium, 3))
        f = found["frequency"]
        cut_offs = np.array([[1 / 2], [1], [1 / 0.9]])
        with np.errstate(invalid="ignore"):
            index = np.sqrt(1 + 9 / (9 - f**2) - (cut_offs / f) ** 2)
        group_index = (1 + 81 / (9 - f**2) ** 2) / index
        np.testing.assert_array_equal(np.isnan(found["index"]), np.isnan(index))
        travels = index > 0.1
        self.near(found["index"][travels], index[travels], 1e-6, relative=True)
        self.near(found["group_index"][travels], group_index[travels], 1e-6, relative=True)

    def test_tensor(self):
        # TE10 sees yy alone. Two equal weights across the guide and zz give TM11.
        tensor = {"default": {"epsilon": {"xx": 2, "yy": 2, "zz": 5}}}
        found = self.modes(metal_box([1], [], tensor, 2))
        exact = [2 - 0.25, 2 * (1 - (0.25 + 1 / 0.81) / 5)]
        self.near(found["index"][:, 0] ** 2, exact, 1e-6, relative=True)

    def test_copper_walls(self):
        # The loss of TE10 by its walls' surface resistance, which is √(ω / 2σ).
        omega, sigma, a, b = 5, 1e9, 1, 0.45
        case = metal_box([omega / (2 * pi)], [rectangle("air", [0, 0], [a, b])], {}, 1)
        case["geometry"]["box"] = [[-0.1, -0.1], [a + 0.1, b + 0.1]]
        case["materials"] = {"default": {"epsilon": {"base": 1, "conductivity": sigma}}, "air": {}}
        beta = np.sqrt(omega**2 - pi**2)
        loss = np.sqrt(omega / (2 * sigma)) * (2 * b * pi**2 + omega**2) / (b * beta * omega)
        found = self.modes(case | {"accuracy": 1e-3})
        self.near(found["extinction"], loss / omega, 1e-3, relative=True)

    def test_rib_lists_no_mode_of_its_slab(self):
        shapes = [
            rectangle("core", [-9, -0.075], [9, 0.075]),
            rectangle("core", [-0.2, -0.11], [0.2, 0.11]),
        ]
        found = self.modes(guide(1, shapes, SILICON, modes={"count": 4}, symmetry=X_POLARISED))
        k = 2 * pi / 1.55

        def slab(n):
            inner, outer = k * np.sqrt(3.48**2 - n**2), k * np.sqrt(n**2 - 1.444**2)
            return inner * np.tan(0.075 * inner) - outer

        self.assertEqual(len(found["index"]), 1)
        self.assertGreater(found["index"][0, 0], brentq(slab, 1.5, 3.4))

    def test_plasmon_on_a_wire(self):

        k, radius = 2 * pi / 1.55, 0.1
        metal = 1 - 49 / (1 / 1.55**2 + 0.05j / 1.55)

        def wire(n):
            inner, outer = k * np.sqrt(n * n - metal), k * np.sqrt(n * n - 1.444**2)
            return metal / inner * iv(1, inner * radius) / iv(0, inner * radius) + (
                1.444**2 / outer * kv(1, outer * radius) / kv(0, outer * radius)
            )

        exact = newton(wire, 1.6 + 0.01j, x1=1.61)
        gold = {"epsilon": {"base": 1, "drude": [{"strength": 1, "frequency": 7, "damping": 0.05}]}}
        found = self.modes(fibre(1, radius, gold, 1.444, symmetry={"x": "pmc", "y": "pmc"}))
        self.near(found["index"], exact.real, 1e-3, relative=True)
        self.near(found["extinction"], exact.imag, 1e-3, relative=True)


unittest.main()
