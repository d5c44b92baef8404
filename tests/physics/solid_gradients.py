"""Derivatives in 3D, against closed forms, converged modes and central differences."""

import unittest
from math import pi

import numpy as np
from driver import Driver, amplitude

KEYS = "a,a", "b,a"
TOLERANCE = 5e-3
UNGRADED = {"mesh": {"size": 0.4}}  # for speed


def ports(x, low, high):
    return {
        name: {"line": [[side * x, low], [side * x, high]], "into": into}
        for name, side, into in (("a", -1, "+x"), ("b", 1, "-x"))
    }


def pipe(physics, *shapes, **keys):
    """It is w wide and h high."""
    wall = "hard" if physics == "acoustic" else "pec"
    return {
        "physics": physics,
        "frequencies": [0.2, 0.4] if physics == "acoustic" else [0.62, 0.7],
        "precision": "single",
        "geometry": {"box": [[-0.9, 0, 0], [0.9, "w", "h"]], "shapes": list(shapes)},
        "boundaries": {"default": wall, "left": "pml", "right": "pml"},
        "ports": ports(0.7, 0, "w"),
    } | keys


def medium(physics, value):
    return {"density": value, "speed": 0.8} if physics == "acoustic" else {"epsilon": value}


def random_pipe(seed):
    """A star on a pipe's floor and a disk at its ceiling. Both constants move all at random."""
    rng = np.random.default_rng(seed)
    physics = ("maxwell", "acoustic")[seed % 2]

    def moving(value):
        return f"{value:.4f} + ({rng.normal():.3f})*u + ({rng.normal():.3f})*v"

    angles = 2 * pi * (np.arange(4) + rng.uniform(-0.2, 0.2, 4)) / 4
    points = rng.uniform(0.2, 0.3, (4, 1)) * np.c_[np.cos(angles), np.sin(angles)] + [-0.25, 0.4]
    star = {"polygon": [[moving(x) for x in point] for point in points], "z": [0, moving(0.2)]}
    disk = {"centre": [moving(0.3), moving(0.6)], "radius": moving(rng.uniform(0.15, 0.25))}
    return pipe(
        physics,
        star | {"group": "star"},
        {"group": "disk", "disk": disk, "z": [moving(0.3), 9]},
        constants={"u": 0, "v": 0, "w": moving(1), "h": moving(0.45)},
        materials={"star": medium(physics, moving(2.5)), "disk": medium(physics, 1.8)},
    )


def strip(*shapes, **keys):
    core = {"group": "core", "rectangle": [[-9, "-w/2"], [9, "w/2"]], "z": ["-h/2", "h/2"]}
    return {
        "physics": "maxwell",
        "wavelengths": [1.55],
        "precision": "single",
        "constants": {"w": 0.5, "h": 0.22, "n": 3.48, "m": 1.444},
        "geometry": {"box": [[-0.5, -1, -0.7], [0.5, 1, 0.7]], "shapes": [core, *shapes]},
        "materials": {"default": {"index": "m"}, "core": {"index": "n"}},
        "boundaries": {"default": "pml"},
        "symmetry": {"y": "pec", "z": "pmc"},
        "ports": ports(0.25, -1, 1),
    } | keys


def lump(physics, **keys):
    """A bar in a corner of the pipe."""
    bar = {"group": "bar", "rectangle": [[-0.2, 0.5], ["end", 9]], "z": [0, "top"]}
    constants = {"w": 1, "h": 0.45, "end": 0.2, "top": 0.2}
    return pipe(physics, bar, constants=constants, materials={"bar": medium(physics, 2.5)}) | keys


class SolidGradients(Driver):
    def differentiate(self, case, names):
        result = self.call("run", case | {"gradients": list(names)})
        keys = [key for key in KEYS if key in result["s"]]
        found = result["gradients"]
        return result, {k: np.array([amplitude(found[k], key) for key in keys]) for k in names}

    def agree_with_differences(self, case, name, step=5e-3):
        found = self.differentiate(case, [name])[1][name]
        below, above = (
            self.call("run", case, f"--set=constants.{name}={case['constants'][name] + d}")
            for d in (-step, step)
        )
        right = np.array([amplitude(above, k) - amplitude(below, k) for k in KEYS[: len(found)]])
        self.near(found, right / (2 * step), TOLERANCE * abs(right).max() / (2 * step))

    def test_a_metal_pipe_follows_its_closed_form(self):
        case = pipe("maxwell", constants={"w": 1, "h": 0.45, "e": 1.2, "c": 0.3})
        case["materials"] = {"default": {"epsilon": {"base": "e", "conductivity": "c"}}}
        result, found = self.differentiate(case, "whec")
        omega = 2 * pi * np.array(result["s"]["frequency"])
        number = np.sqrt(1.2 * omega**2 + 0.3j * omega - pi**2)
        unit = 1.4j * np.exp(1.4j * number) / (2 * number)
        for name, slope in ("w", 2 * pi**2), ("h", 0), ("e", omega**2), ("c", 1j * omega):
            self.near(found[name] / unit, [0 * omega, slope + 0 * omega], TOLERANCE * pi**2)

    def test_random_shapes_of_light(self):
        self.agree_with_differences(random_pipe(4) | UNGRADED, "u")

    def test_random_shapes_of_sound(self):
        self.agree_with_differences(random_pipe(5) | UNGRADED, "u")

    def test_a_guide_that_leaves_without_a_port(self):
        case = lump("maxwell")
        del case["ports"]["b"]
        self.agree_with_differences(case, "w", 1e-2)

    def test_a_dispersive_guide_has_a_stand_in_in_the_pml(self):
        """Nothing takes the echo of its far end out of S."""
        line = {"base": 1, "lorentz": [{"strength": "s", "frequency": 1.5, "damping": 0}]}
        bar = {"group": "bar", "rectangle": [[-9, 0.5], [9, 9]], "z": [0, 0.2]}
        constants = {"w": 1, "h": 0.45, "s": 1}
        case = pipe("maxwell", bar, constants=constants, materials={"bar": {"epsilon": line}})
        del case["ports"]["b"]
        result, slopes = self.differentiate(case, "s")
        self.near(amplitude(result, "a,a"), 0, 1e-3)
        self.near(slopes["s"], 0, 2e-3)

    def test_a_lined_duct(self):
        case = lump("acoustic") | UNGRADED
        case["boundaries"] |= {"top": {"impedance": 3}, "ceiling": {"impedance": 4}}
        self.agree_with_differences(case, "h", 1e-2)

    def test_mirrors_serve_constants_that_break_them(self):
        bar = {"group": "bar", "rectangle": [[-0.2, 0.3], [0.2, "end"]], "z": [0.1, "top"]}
        case = lump("maxwell", accuracy=1e-2, mesh={"size": 0.5, "z_size": 0.3})
        case["geometry"]["shapes"] = [bar]
        case["constants"] |= {"end": 0.7, "top": 0.35}
        whole, part = (
            self.differentiate(case | more, ["end", "top"])[1]
            for more in ({}, {"symmetry": {"y": "pmc", "z": "pec"}})
        )
        for name, right in whole.items():
            self.near(part[name], right, 0.01 * abs(right).max())

    def test_a_strip_follows_its_section(self):
        """The index's derivatives are those of `modes`, which has another discretisation."""
        core = {"group": "core", "rectangle": [["-w/2", "-h/2"], ["w/2", "h/2"]]}
        section = {
            key: strip()[key] for key in ("physics", "wavelengths", "constants", "materials")
        }
        section["geometry"] = {"box": [[-1.5, -1.2], [1.5, 1.2]], "shapes": [core]}
        section |= {"modes": {"count": 1}, "accuracy": 1e-4, "gradients": list("whnm")}
        slopes = self.call("modes", section)["gradients"]
        result, found = self.differentiate(strip(), "whnm")
        unit = 1j * pi / 1.55 * amplitude(result, "b,a")
        for name in "whnm":
            right = slopes[name]["modes"]["index"][0][0]
            with self.subTest(name=name):
                self.near(found[name] / unit, [[0], [right]], TOLERANCE * right)

    def test_the_index_is_smooth_in_a_height(self):
        """It follows its derivative, although the count of layers changes on the way."""
        heights = np.linspace(0.2, 0.3, 6)
        runs = [self.call("info", strip(), f"--set=constants.h={h}") for h in heights]
        self.assertGreater(len({run["z_layers"] for run in runs}), 1)
        index = [run["ports"]["a"]["index"][0][0] for run in runs]
        self.near(index, np.polynomial.Polynomial.fit(heights, index, 3)(heights), 2e-4)

    def test_eigenvalues_of_a_box(self):
        def slopes(sizes, **more):
            case = {
                "physics": "maxwell",
                "frequencies": [0.8],
                "constants": dict(zip("abc", sizes, strict=True)) | {"e": 2},
                "geometry": {"box": [[0, 0, 0], list("abc")]},
                "materials": {"default": {"epsilon": "e"}},
                "boundaries": {"default": "pec"},
                "gradients": list("abce"),
            }
            result = self.call("eigs", case, "--count=2", **more)
            return result, np.array([result["gradients"][k]["eigenvalues"] for k in "abce"])

        sizes, orders = np.array([[1], [0.8], [0.6]]), np.array([[1, 1], [1, 0], [0, 1]])
        result, found = slopes(sizes.ravel())
        self.near(found[:3], -(pi**2) * orders / sizes**3, 1e-3 * pi**2)
        self.near(found[3], -np.array(result["eigenvalues"]) / 2, 1e-4, relative=True)
        result, found = slopes([1, 1, 1], sound=False)  # Two of three equal modes change.
        self.near(found[:3], -(pi**2), 1e-3 * pi**2)
        self.assertIn("parts the modes", result["warnings"][0])


unittest.main()
