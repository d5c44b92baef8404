"""Derivatives of S by constants, against independent values and against central differences."""

import unittest

import numpy as np
from driver import Driver, amplitude, both_solvers

LIGHT = {"default": {"index": 1.444}, "core": {"index": 2.85}, "rod": {"index": "n"}}
SOUND = {
    "default": {"density": 1.2, "compressibility": 1.5},
    "core": {"density": 4, "compressibility": 2},
}
DISK = {"disk": {"centre": [0.1, 0.625], "radius": "c - 0.025"}}
RECTANGLE = {"rectangle": [[-0.2, "c"], [0.4, 0.825]]}


def beside_a_guide(physics, *shapes):
    groups = {"default", "core"} | {shape.get("group") for shape in shapes}
    materials = SOUND if physics == "acoustic" else LIGHT
    walls = {shape["hole"]: "pec" for shape in shapes if "hole" in shape}
    return {
        "physics": physics,
        "frequencies": [1 / 1.55],
        "constants": {"c": 0.325, "n": 2.85},
        "geometry": {
            "box": [[-1.6, -1.4], [1.6, 1.4]],
            "shapes": [{"group": "core", "rectangle": [[-9, -0.225], [9, 0.225]]}, *shapes],
        },
        "materials": {name: value for name, value in materials.items() if name in groups},
        "boundaries": {"default": "pml"} | walls,
        "ports": {
            "a": {"line": [[-1.2, -1.4], [-1.2, 1.4]], "into": "+x"},
            "b": {"line": [[1.2, -1.4], [1.2, 1.4]], "into": "-x"},
        },
    }


def chamber(physics, floor):
    """Its outer wall is the box's top, and its corners slide along that."""
    pipes = [[-9, 0.3], [0, 9]], [["length", "0.3 + rise"], [1.3, 9]], [[1.2, 0.3], [9, 9]]
    shapes = [{"hole": "wall", "rectangle": corners} for corners in pipes]
    return {
        "physics": physics,
        "frequencies": [0.3, 0.42],
        "constants": {"length": 0.9, "radius": 0.6, "rise": -0.08},
        "geometry": {"box": [[-0.8, floor], [2.1, "radius"]], "shapes": shapes},
        "boundaries": {"left": "pml", "right": "pml"},
        "ports": {
            "a": {"line": [[-0.5, floor], [-0.5, 0.3]], "into": "+x"},
            "b": {"line": [[1.8, floor], [1.8, 0.3]], "into": "-x", "shift": 0.2},
        },
    }


class Gradients(Driver):
    solver = "frequency"

    def check(self, case, name, right):
        found = self.call("run", case | {"gradients": [name]})["gradients"][name]
        self.near(amplitude(found, "b,a"), right, 1e-3 * abs(right))

    def test_values_of_finite_elements(self):
        for physics, shape, name, right in (
            ("maxwell-ez", DISK | {"group": "core"}, "c", -0.4709 + 0.0549j),
            ("maxwell-hz", DISK | {"group": "core"}, "c", 0.4251 + 0.1643j),
            ("maxwell-hz", DISK | {"group": "rod"}, "n", 0.00806 + 0.00805j),
            ("acoustic", DISK | {"group": "core"}, "c", 0.4495 + 0.1302j),
            ("maxwell-hz", RECTANGLE | {"hole": "metal"}, "c", -1.1309 - 0.3272j),
            ("maxwell-ez", RECTANGLE | {"hole": "metal"}, "c", 0.2096 + 1.0776j),
        ):
            with self.subTest(physics=physics, shape=shape):
                self.check(beside_a_guide(physics, shape), name, right)

    @both_solvers
    def test_rectangle(self):
        case = beside_a_guide("maxwell-hz", RECTANGLE | {"group": "core"})
        self.check(case, "c", -0.7910 - 0.3342j)

    def agree_with_differences(self, case, step=2e-3):
        names = list(case["constants"])
        found = self.call("run", case | {"gradients": names})["gradients"]
        for name, value in case["constants"].items():
            below, above = (
                self.call("run", case | {"accuracy": 1e-5}, f"--set=constants.{name}={value + d}")
                for d in (-step, step)
            )
            keys = "a,a", "b,a"
            right = np.array([amplitude(above, k) - amplitude(below, k) for k in keys]) / (2 * step)
            with self.subTest(name=name):
                own = [amplitude(found[name], key) for key in keys]
                self.near(own, right, 5e-3 * abs(right).max())

    def test_outlines_that_cross_and_a_loss(self):
        bump = [[-0.8, 0], [-0.6, 0.5], [-0.3, "0.5 + kink"], [0, 0.5], ["foot", 0]]
        path = {"points": [[-0.6, -0.8], [0, "low"], [0.7, -0.8]], "width": 0.3, "bend": 0.6}
        shapes = {"group": "core", "polygon": bump}, {"group": "rod", "path": path}
        case = beside_a_guide("maxwell-ez", *shapes)
        case["constants"] = {"kink": 0, "foot": 0.3, "low": -0.5, "loss": 0.8}
        case["materials"]["rod"] = {"epsilon": {"base": 5, "conductivity": "loss"}}
        self.agree_with_differences(case)

    def test_round_muffler(self):
        self.agree_with_differences(chamber("acoustic", 0) | {"revolve": {"m": 0}})

    def test_coaxial_line(self):
        self.agree_with_differences(chamber("maxwell-hz", 0.1) | {"revolve": {"m": 0}})


unittest.main()
