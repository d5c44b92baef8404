"""At the defaults, power is neither lost nor made, and a width is right relative to itself."""

import sys
import unittest
from math import pi, radians, sin

import numpy as np
from driver import ROOT, Driver, both_solvers, disk
from scipy.special import jv

sys.path.append(str(ROOT / "perf"))
import oracles
from oracles import Weights

ACCURACY = 1e-3
AIR = Weights(1, 1)


def row(box, shapes, epsilons, frequencies, **more):
    """Lit from above, between periodic walls. The shapes are rectangles, by their groups."""
    return {
        "physics": "maxwell-ez",
        "frequencies": list(frequencies),
        "geometry": {
            "box": box,
            "shapes": [{"group": name, "rectangle": corners} for name, corners in shapes.items()],
        },
        "materials": {name: {"epsilon": epsilon} for name, epsilon in epsilons.items()},
        "boundaries": {"left": "periodic", "right": "periodic", "top": "pml", "bottom": "pml"},
        "scattering": {"direction": "-y"},
    } | more


def surface(above, below, **more):
    box, shapes = [[-0.15, -0.5], [0.15, 0.5]], {"below": [[-9, -9], [9, 0]]}
    return row(box, shapes, {"default": above, "below": below}, [1], **more)


def rod(physics, radius, epsilon, frequencies):
    return {
        "physics": physics,
        "frequencies": frequencies,
        "geometry": {"box": [[-0.5, -0.5], [0.5, 0.5]], "shapes": [disk("rod", radius)]},
        "materials": {"rod": {"epsilon": epsilon}},
        "boundaries": {"default": "pml"},
        "scattering": {"direction": "+x"},
    }


class Power(Driver):
    def check(self, case, answer, keys=("reflected", "transmitted"), relative=False):
        found = self.call("run", case)["scattering"]
        exact = np.transpose([answer(f) for f in found["frequency"]])
        self.near([found[key] for key in keys], exact[: len(keys)], ACCURACY, relative)
        return found

    @both_solvers
    def test_bare_surface_of_water(self):
        self.check(surface(1, 81), lambda f: (0.64, 0.36))

    @both_solvers
    def test_thick_film_in_a_narrow_cell(self):
        box, shapes = [[-0.075, -4], [0.075, 1]], {"slab": [[-9, -3], [9, 0]]}
        case = row(box, shapes, {"slab": 12.25}, np.linspace(0.9, 1.1, 21))
        self.check(case, lambda f: oracles.stack(f, 0, [AIR, Weights(12.25, 1), AIR], [3]))

    @both_solvers
    def test_beside_the_critical_angle(self):
        for tilt in 2 * pi * 1.5 * sin(radians(41)), 2 * pi * 0.999, 2 * pi * 1.001:
            case = surface(2.25, 1, physics="maxwell-hz", bloch=[tilt, 0])
            self.check(case, lambda f, k=tilt: oracles.stack(f, k, [Weights(1, 2.25), AIR], []))

    @both_solvers
    def test_order_that_grazes(self):
        shapes = {"glass": [[-9, -9], [9, 0]], "bar": [[-0.2, 0], [0.2, 0.3]]}
        frequencies = 0.6, 0.999 * 2 / 3, 1.001 * 2 / 3, 0.675, 0.72
        case = row([[-0.5, -1], [0.5, 1.3]], shapes, {"glass": 2.25, "bar": 6}, frequencies)
        media = AIR, Weights(6, 1), Weights(2.25, 1)
        self.check(case, lambda f: oracles.grating(f, 0, media, 1, (0.4, 0.3), 30))

    @both_solvers
    def test_weak_narrow_line(self):
        line = {"strength": 1e-5, "frequency": 1, "damping": 1e-4}
        box, shapes = [[-0.15, -1.5], [0.15, 0.5]], {"slab": [[-9, -1], [9, 0]]}
        case = row(box, shapes, {"slab": {"base": 2, "lorentz": [line]}}, [0.8, 0.9999, 1, 1.2])

        def answer(f):
            epsilon = 2 + 1e-5 / (1 - f * f - 1e-4j * f)
            return oracles.stack(f, 0, [AIR, Weights(epsilon, 1), AIR], [1])

        self.check(case, answer)

    @both_solvers
    def test_small_rod(self):
        case = rod("maxwell-hz", 0.01, 2.25, [0.7, 1, 1.25])
        found = self.check(
            case, lambda f: oracles.rod(f, 0.01, AIR, Weights(1, 2.25)), ["scattered"], True
        )
        self.near(np.divide(found["absorbed"], found["scattered"]), 0, ACCURACY)

    @both_solvers
    def test_weakly_lossy_rod(self):
        def answer(f):
            return oracles.rod(f, 0.3, AIR, Weights(1, 2.25 + 1e-3j / (2 * pi * f)))

        case = rod("maxwell-hz", 0.3, {"base": 2.25, "conductivity": 1e-3}, [0.8, 1, 1.2])
        self.check(case, answer, ["scattered", "absorbed"], True)

    def test_widths_outlast_a_restart(self):
        case = rod("maxwell-ez", 0.3, {"base": 1.2, "conductivity": 0.1}, [0.8, 1.2])
        case |= {"accuracy": 1e-2, "output": {"checkpoint": 5}, "probes": {"a": [0.4, 0.4]}}
        whole = self.call("run", case | {"time": {"end": 30}})["scattering"]
        self.call("run", case | {"time": {"end": 12}}, "--overwrite", sound=False)
        again = self.call("run", case | {"time": {"end": 30}}, "--restart")
        self.assertGreater(again["first_step"], 0)
        for key in "scattered", "absorbed":
            self.near(again["scattering"][key], whole[key], 1e-4, relative=True)

    @both_solvers
    def test_faint_rod(self):
        case = rod("maxwell-ez", 0.2, 1.0001, [0.8, 1, 1.2])
        self.check(
            case, lambda f: oracles.rod(f, 0.2, AIR, Weights(1.0001, 1)), ["scattered"], True
        )

    @both_solvers
    def test_dipole_in_a_small_box(self):
        lines = {
            "+y": [[-0.02, 0.07], [0.02, 0.07]],
            "-y": [[-0.02, 0.03], [0.02, 0.03]],
            "-x": [[-0.02, 0.03], [-0.02, 0.07]],
            "+x": [[0.02, 0.03], [0.02, 0.07]],
        }
        case = {
            "physics": "maxwell-hz",
            "frequencies": [0.8, 1, 1.2],
            "geometry": {"box": [[-0.8, 0], [0.8, 1.2]], "shapes": []},
            "boundaries": {"default": "pml", "bottom": "pec"},
            "sources": [{"field": "Ex", "point": [0, 0.05], "signal": "pulse"}],
            "fluxes": {way: {"line": line, "direction": way} for way, line in lines.items()},
        }
        self.call("run", case)
        table = np.loadtxt(self.out / "fluxes.csv", delimiter=",", skiprows=1)
        omega = 2 * pi * table[:, 0]
        by_images = omega / 8 * (1 - jv(0, 0.1 * omega) + jv(2, 0.1 * omega))
        self.near(table[:, 1:5].sum(axis=1) / table[:, 5], by_images, ACCURACY, relative=True)


unittest.main()
