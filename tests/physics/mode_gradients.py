"""Derivatives of eigenfrequencies, Q and a guide's index, against closed forms and differences."""

import unittest

import numpy as np
from driver import Driver, disk

ZERO = 2.404825557695773  # the first of J₀
BOX = {
    "physics": "maxwell-ez",
    "frequencies": [1],
    "constants": {"a": 1.3, "n": 1.2},
    "geometry": {"box": [[0, 0], ["a", 1]]},
    "materials": {"default": {"index": "n"}},
}
DISK = {
    "physics": "maxwell-ez",
    "frequencies": [0.8405],
    "constants": {"r": 1, "n": 2.5},
    "geometry": {"box": [[-1.5, -1.5], [1.5, 1.5]], "shapes": [disk("glass", "r")]},
    "materials": {"glass": {"index": "n"}},
    "boundaries": {"default": "pml"},
}
RIB = {
    "physics": "maxwell",
    "wavelengths": [1.55],
    "modes": {"count": 1},
    "accuracy": 1e-4,
    "constants": {"slab": 0.09, "oxide": 1.444},
    "geometry": {
        "box": [[-0.6, -0.4], ["0.5 + slab", 0.6]],
        "shapes": [
            {"group": "core", "rectangle": [[-9, 0], [9, "slab"]]},
            {"group": "core", "rectangle": [[-0.25, 0], [0.25, 0.22]]},
        ],
    },
    "materials": {"default": {"index": "oxide"}, "core": {"index": 3.48}},
}


def frequencies(result):
    return np.array(result["frequencies"])


def resonances(result):
    return np.array([[row["frequency"], row["q"]] for row in result["resonances"]])


def indices(result):
    return np.array(result["modes"]["index"])


class Slopes(Driver):
    def slopes(self, command, case, *options, **more):
        result = self.call(command, case | {"gradients": list(case["constants"])}, *options, **more)
        return result, result["gradients"]

    def agree_with_differences(self, read, command, case, *options, step=2e-3):
        found = self.slopes(command, case, *options)[1]
        for name, value in case["constants"].items():
            below, above = (
                read(self.call(command, case | {"accuracy": 1e-4}, *options, setting))
                for setting in (f"--set=constants.{name}={value + d}" for d in (-step, step))
            )
            right = (above - below) / (2 * step)
            with self.subTest(name=name):
                self.near((read(found[name]) - right) / abs(right).max(axis=0), 0, 2e-3)

    def test_box(self):
        result, found = self.slopes("eigs", BOX, "--count=2", "--verify")
        f = frequencies(result)
        by_side = -(np.array([1, 2]) ** 2) / (4 * 1.2**2 * 1.3**3 * f)
        self.near(frequencies(found["a"]), by_side, 1e-4, relative=True)
        self.near(frequencies(found["n"]), -f / 1.2, 1e-6, relative=True)
        self.near(found["n"]["eigenvalues"], -2 * (2 * np.pi * f) ** 2 / 1.2, 1e-6, relative=True)
        self.near(result["uncertainty"]["gradients"]["a"]["frequencies"], 0, 1e-4)

    def test_a_repeated_mode_is_parted(self):
        square = BOX | {"constants": {"a": 1, "n": 1}}
        right = -np.array([1, 4, 1]) / (2 * np.sqrt([2, 5, 5]))
        for count in 2, 3:
            result, found = self.slopes("eigs", square, f"--count={count}", sound=False)
            self.near(frequencies(found["a"]), right[:count], 1e-3, relative=True)
            self.assertEqual(len(result["warnings"]), 1)
            self.assertIn("'a' parts the modes", result["warnings"][0])

    def test_about_an_axis(self):
        """A pillbox, whose radius is the box's height."""
        case = BOX | {"constants": {"a": 0.5, "n": 1, "r": 0.8}}
        case["geometry"] = {"box": [[0, 0], ["a", "r"]]}
        for physics, m, zero in ("maxwell-hz", 0, ZERO), ("maxwell", 1, 3.8317059702):
            _, found = self.slopes(
                "eigs", case | {"physics": physics, "revolve": {"m": m}}, "--count=1"
            )
            self.near(frequencies(found["r"]), -zero / (2 * np.pi * 0.8**2), 1e-4, relative=True)
            self.near(frequencies(found["a"]), 0, 1e-4)

    def test_crystal(self):
        case = {
            "physics": "maxwell-hz",
            "frequencies": [0.5],
            "constants": {"r": 0.3, "host": 1.1},
            "geometry": {"lattice": [[1, 0], [0, 1]], "shapes": [disk("rod", "r")]},
            "materials": {"default": {"index": "host"}, "rod": {"index": 3}},
            "bloch": [2, 0.7],
        }
        self.agree_with_differences(frequencies, "eigs", case, "--count=3")
        case["constants"] = {"loss": 0.5}
        case["geometry"]["shapes"] = [disk("rod", 0.3)]
        case["materials"] = {"rod": {"epsilon": {"base": 9, "conductivity": "loss"}}}
        self.agree_with_differences(resonances, "eigs", case, "--count=1")

    def test_open_disk(self):
        """Its Q does not depend on its size, and does on its index."""
        result, found = self.slopes("eigs", DISK, "--count=1")
        (f, q), (by_r,) = resonances(result)[0], resonances(found["r"])
        self.assertGreater(q, 1e4)
        self.near(by_r[0] / f, -1, 1e-3)
        self.near(by_r[1] / q, 0, 5e-3)
        by_index = DISK | {"constants": {"n": 2.5}}
        by_index["geometry"] = DISK["geometry"] | {"shapes": [disk("glass", 1)]}
        self.agree_with_differences(resonances, "eigs", by_index, "--count=1")

    def test_ring_of_finite_elements(self):
        settings = "constants.n=2.85", "materials.core.index=n", "gradients=[r, n]"
        options = "--count=1", "--near=16.7686", *(f"--set={s}" for s in settings)
        found = self.call("eigs", "cases/add-drop.yaml", *options)["gradients"]
        own = [resonances(found[name])[0, 0] for name in "rn"]
        self.near(own, [-0.2469, -0.2060], 1e-3, relative=True)

    def test_wall_with_an_impedance(self):
        case = {
            "physics": "acoustic",
            "frequencies": [0.4],
            "constants": {"a": 1.3, "rho": 1.2},
            "geometry": {"box": [[0, 0], ["a", 0.4]], "shapes": [disk("rod", 0.1, (0.3, 0.2))]},
            "materials": {
                "default": {"density": "rho", "compressibility": 1},
                "rod": {"density": 9, "compressibility": 1},
            },
            "boundaries": {"right": {"impedance": 20}},
        }
        self.agree_with_differences(resonances, "eigs", case, "--count=1")
        result, _ = self.slopes("eigs", case, "--count=1", "--verify")
        self.near(resonances(result["uncertainty"]["gradients"]["a"]) / resonances(result), 0, 1e-2)

    def test_slab_of_finite_elements(self):
        case = {
            "physics": "maxwell",
            "wavelengths": {"from": 1.54, "to": 1.58, "count": 5},
            "modes": {"count": 1},
            "constants": {"w": 0.45, "n": 2.85},
            "geometry": {
                "box": [[-0.5, 0], [0.5, 0.2]],
                "shapes": [{"group": "core", "rectangle": [["-w/2", -9], ["w/2", 9]]}],
            },
            "materials": {"default": {"index": 1.444}, "core": {"index": "n"}},
            "boundaries": {"top": "pmc", "bottom": "pmc"},
        }
        found = self.slopes("modes", case)[1]
        self.near(indices(found["w"])[0, 3], 1.704100, 1e-3, relative=True)
        self.near(indices(found["n"])[0, 3], 1.022102, 1e-3, relative=True)

    def test_rib_whose_slab_leaves_the_box(self):
        self.agree_with_differences(lambda r: indices(r).T, "modes", RIB, step=5e-3)

    def test_refusals(self):
        crystal = DISK | {"boundaries": {"default": "periodic"}, "gradients": ["r"]}
        path = {"path": [[0, 0], [1, 0]], "points": 2, "count": 1}
        self.refuse("bands", crystal | {"bands": path}, "bands has no gradients")
        self.refuse("eigs", crystal | {"bloch": ["r", 0]}, "the Bloch vector")
        for geometry, cause in (
            ({"box": [[-2, -2], [2, "2*r"]]}, "a periodic cell's size"),
            ({"box": [[-2, -0.5], [2, 0.5]]}, "an outline on a periodic wall"),
        ):
            self.refuse("eigs", crystal | {"geometry": DISK["geometry"] | geometry}, cause)
        self.refuse("eigs", DISK | {"gradients": ["r"], "symmetry": {"x": "pec"}}, "'symmetry'")
        self.refuse("eigs", DISK | {"gradients": {"by": ["r"], "of": ["a,b"]}}, "add 'ports'")
        bend = {"modes": {"bend": "50*slab"}, "gradients": ["slab"]}
        self.refuse("modes", RIB | bend, "the radius of the bend")


unittest.main()
