"""The device is what was drawn: touching shapes, polygons, formulas, corners and seams."""

import unittest
from math import pi

import numpy as np
from driver import Driver, amplitude, disk
from scipy.special import h1vp, hankel1, jv, jvp


def lit(shapes, materials, frequencies, physics="maxwell-ez", reach=1.0):
    return {
        "physics": physics,
        "frequencies": frequencies,
        "geometry": {"box": [[-reach, -reach], [reach, reach]], "shapes": shapes},
        "materials": materials,
        "boundaries": {"default": "pml"},
        "scattering": {"direction": "+x"},
    }


def two_rods(physics, frequency, epsilon, radius, distance, orders=20):
    """The scattered width of rods at y = ±distance/2, by Graf's addition theorem."""
    n, k, m = np.arange(-orders, orders + 1), 2 * pi * frequency, np.sqrt(epsilon)
    x, ratio = k * radius, m if physics == "maxwell-ez" else 1 / m
    inner, slope = jv(n, m * x), ratio * jvp(n, m * x)
    t = (slope * jv(n, x) - inner * jvp(n, x)) / (inner * h1vp(n, x) - slope * hankel1(n, x))
    step, scale = n[None, :] - n[:, None], abs(hankel1(n, x))
    up, down = (
        (t * scale)[:, None] * hankel1(step, k * distance) * side**step / scale
        for side in (1j, -1j)
    )
    one = np.eye(len(n))
    found = np.linalg.solve(np.block([[one, -up], [-down, one]]), np.tile(t * scale * 1j**n, 2))
    return -4 / k * np.sum(found * np.tile((-1j) ** n / scale, 2)).real


def guide(polygon, box, ports, **keys):
    return {
        "physics": "maxwell-hz",
        "wavelengths": [1.55],
        "geometry": {"box": box, "shapes": [{"group": "core", "polygon": polygon}]},
        "materials": {"default": {"index": 1.444}, "core": {"index": 2.85}},
        "boundaries": {"default": "pml", "bottom": "pec"},
        "ports": {
            "a": {"line": ports[0], "into": "+x"},
            "b": {"line": ports[1], "into": "-x"},
        },
    } | keys


class Outlines(Driver):
    def test_touching_rods(self):
        for physics, gap in ("maxwell-ez", 0), ("maxwell-hz", 0), ("maxwell-hz", 1e-5):
            rods = [disk("rod", 0.25, (0, side * (0.25 + gap / 2))) for side in (1, -1)]
            case = lit(rods, {"rod": {"epsilon": 4}}, [0.6, 0.8, 1], physics)
            exact = [two_rods(physics, f, 4, 0.25, 0.5 + gap) for f in case["frequencies"]]
            found = self.call("run", case)["scattering"]["scattered"]
            self.near(found, exact, 1e-3, relative=True)

    def test_rod_on_a_periodic_wall(self):
        case = {
            "physics": "maxwell-ez",
            "frequencies": [0.8, 1, 1.2],
            "geometry": {
                "box": [[-0.25, -0.6], [0.25, 0.6]],
                "shapes": [disk("rod", 0.1, (0.25, 0))],
            },
            "materials": {"rod": {"epsilon": 6}},
            "boundaries": {"default": "pml", "left": "periodic", "right": "periodic"},
            "scattering": {"direction": "-y"},
        }
        found = self.call("run", case)["scattering"]["reflected"]
        self.near(found, [0.3284, 0.3938, 0.4210], 1e-3)

    def test_hole_that_ends_on_a_periodic_wall(self):
        def reflected(left):
            case = lit([{"hole": "bar", "rectangle": [[left, 0], [left + 0.2, 0.1]]}], {}, [1])
            case["geometry"]["box"] = [[0, -0.5], [0.5, 0.6]]
            case["boundaries"] |= {"left": "periodic", "right": "periodic", "bar": "pec"}
            case |= {"scattering": {"direction": "-y"}, "physics": "maxwell-hz", "accuracy": 1e-2}
            return self.call("run", case)["scattering"]["reflected"][0]

        self.near([reflected(0), reflected(0.4)], reflected(0.15), 1e-3)

    def test_rod_as_a_formula(self):
        """Mie's series gives the widths in Ez."""
        design = [{"group": "design", "rectangle": [[-0.4, -0.4], [0.4, 0.4]]}]
        materials = {"design": {"epsilon": "hypot(x, y) < 0.3 ? 6 : 1"}}
        found = self.call("run", lit(design, materials, [0.75, 0.85], reach=0.8))["scattering"]
        self.near(found["scattered"], [2.94823, 2.30039], 1e-3, relative=True)
        formula = self.call("run", lit(design, materials, [0.75], "maxwell-hz", 0.8))
        drawn = lit([disk("rod", 0.3)], {"rod": {"epsilon": 6}}, [0.75], "maxwell-hz", 0.8)
        expected = self.call("run", drawn)["scattering"]["scattered"]
        self.near(formula["scattering"]["scattered"], expected, 1e-3, relative=True)

    def test_rippled_layer(self):
        case = {
            "physics": "maxwell-ez",
            "frequencies": [0.8],
            "geometry": {
                "box": [[0, -0.4], [0.1, 1.4]],
                "shapes": [{"group": "layer", "rectangle": [[-1, 0], [1, 1]]}],
            },
            "materials": {
                "default": {"index": 1.5},
                "layer": {"index": "2 + 0.8 * sin(2 * pi * y / 0.05)"},
            },
            "boundaries": {"default": "pml", "left": "periodic", "right": "periodic"},
            "scattering": {"direction": "-y"},
        }
        matrix, slices = np.eye(2), 8000
        for n in 2 + 0.8 * np.sin(2 * pi * (np.arange(slices) + 0.5) / slices / 0.05):
            c, s = np.cos(1.6 * pi * n / slices), np.sin(1.6 * pi * n / slices)
            matrix = matrix @ [[c, -1j * s / n], [-1j * s * n, c]]
        field, slope = matrix @ [1, 1.5]
        exact = abs((1.5 * field - slope) / (1.5 * field + slope)) ** 2
        self.near(self.call("run", case)["scattering"]["reflected"], exact, 5e-4)

    def test_faint_bragg_grating(self):
        """Coupled modes give tanh(κ L), with κ = 2.329 per µm² times the amplitude."""
        length, height = 20 * 0.3108, 0.00125
        x = np.linspace(0, length, 321)
        wall = np.c_[x, 0.25 + height * np.sin(40 * pi * x / length)].tolist()
        case = guide(
            [[-9, -1], [-9, 0.25], *wall, [19, 0.25], [19, -1]],
            [[-0.8, 0], [length + 0.8, 1.3]],
            [[[x, 0], [x, 1.2]] for x in (-0.5, length + 0.5)],
        )
        found = abs(amplitude(self.call("run", case), "a,a"))
        self.near(found, np.tanh(2.329 * height * length), 1e-3)

    def test_taper_has_a_derivative(self):
        def transmission(step):
            wall = np.c_[np.linspace(0, 2.5, 6), [0.25, 0.4, 0.55 + step, 0.7, 0.85, 1]].tolist()
            case = guide(
                [[-9, -1], [-9, 0.25], *wall, [9, 1], [9, -1]],
                [[-0.8, 0], [3.3, 1.8]],
                [[[-0.5, 0], [-0.5, 1.2]], [[3, 0], [3, 1.7]]],
                accuracy=1e-2,
            )
            return abs(amplitude(self.call("run", case), "b,a")[0]) ** 2

        straight = transmission(0)
        for step in 1e-3, 1e-5:
            self.near((transmission(step) - straight) / step, 0.44, 0.03)

    def test_splitter_on_a_grid_is_symmetric(self):
        x = np.linspace(0, 4, 61)
        y, slope = 0.4 * (1 - np.cos(pi * x / 4)), np.arctan(0.1 * pi * np.sin(pi * x / 4))
        outer, inner = (np.c_[x - w * np.sin(slope), y + w * np.cos(slope)] for w in (0.25, -0.25))
        inner = inner[inner[:, 1] > 0.05][::-1]
        upper = np.r_[[[-9, 0.25]], outer, [[9, 1.05], [9, 0.55]], inner].round(3)
        case = guide(np.r_[upper, (upper * [1, -1])[::-1]].tolist(), [[-0.8, -2], [4.8, 2]], [0, 0])
        case["boundaries"] = {"default": "pml"}
        case["ports"] = {
            "in": {"line": [[-0.4, -0.9], [-0.4, 0.9]], "into": "+x"},
            "up": {"line": [[4.4, 0.05], [4.4, 1.7]], "into": "-x"},
            "down": {"line": [[4.4, -1.7], [4.4, -0.05]], "into": "-x"},
        }
        result = self.call("run", case)
        self.near(amplitude(result, "up,in"), amplitude(result, "down,in"), 1e-3)
        self.assertGreater(abs(amplitude(result, "up,in")[0]), 0.6)

    def test_corner_keeps_the_accuracy(self):
        """The first eigenvalue of the L-shaped membrane is that of Fox, Henrici and Moler."""
        case = {
            "physics": "maxwell-ez",
            "frequencies": [0.5],
            "geometry": {
                "box": [[-1, -1], [1, 1]],
                "shapes": [{"hole": "notch", "rectangle": [[0, 0], [2, 2]]}],
            },
        }
        for accuracy in 1e-2, 1e-3, 1e-4:
            found = self.call("eigs", case | {"accuracy": accuracy}, "--count=1")["eigenvalues"]
            self.near(found, 9.6397238, accuracy / 10, relative=True)

    def test_iris_filter(self):
        """Mode matching gives S, on the flank of a line."""
        x = np.cumsum([0, 18.442, 20.21, 20.21, 18.442]).tolist()
        widths = 11.168, 7.29, 6.737, 7.29, 11.168
        irises = [
            {"hole": "iris", "rectangle": [[a, w / 2], [a + 2, 20]]}
            for a, w in zip(x, widths, strict=True)
        ]
        case = {
            "physics": "maxwell-ez",
            "accuracy": 1e-2,
            "frequencies": [f / 299.792458 for f in (9, 9.84, 11)],
            "geometry": {"box": [[-30, 0], [x[4] + 32, 11.43]], "shapes": irises},
            "boundaries": {"default": "pec", "bottom": "pmc", "left": "pml", "right": "pml"},
            "ports": {
                "a": {"line": [[-20, 0], [-20, 11.43]], "into": "+x"},
                "b": {"line": [[x[4] + 22, 0], [x[4] + 22, 11.43]], "into": "-x"},
            },
        }
        self.near(amplitude(self.call("run", case), "b,a")[1], -0.657 + 0.68551j, 1e-2)

    def script(self, text, **keys):
        (self.folder / "a.geo").write_text(f'SetFactory("OpenCASCADE");\n{text}\n')
        return {"physics": "maxwell-ez", "mesh": {"file": "a.geo", "size": 0.37}} | keys

    def test_seams_of_a_script_are_joined(self):
        left = "Rectangle(1) = {0, 0, 0, 1, 1};"
        for text in (
            left + "Rectangle(2) = {1, 0, 0, 1, 1};",
            left + "Rectangle(2) = {1, 0, 0, 1, 0.34}; Rectangle(3) = {1, 0.34, 0, 1, 0.66};",
            left + "Rectangle(2) = {1, 0, 0, 1, 1}; MeshSize{5, 8} = 0.11;",
            "Rectangle(1) = {0, 0, 0, 2, 1}; Disk(2) = {1, 0.5, 0, 0.3};"
            "Disk(3) = {1, 0.5, 0, 0.3}; Rotate{{0, 0, 1}, {1, 0.5, 0}, 1}{Surface{3};}"
            "BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}",
        ):
            with self.subTest(text):
                result = self.call("eigs", self.script(text), "--count=1")
                self.near(result["eigenvalues"], 1.25 * pi**2, 1e-4, relative=True)
        wall = left + 'Rectangle(2) = {1, 0, 0, 1, 1}; Physical Curve("screen") = {2, 8};'
        result = self.call("eigs", self.script(wall, boundaries={"screen": "pec"}), "--count=1")
        self.near(result["eigenvalues"], 2 * pi**2, 1e-4, relative=True)
        done = self.start("info", self.script(left + "Disk(2) = {0.5, 0.5, 0, 0.2};"))
        self.assertEqual(done.returncode, 2)
        self.assertIn("two surfaces overlap", done.stderr)

    def test_touching_rods_of_a_script(self):
        (self.folder / "a.geo").write_text(
            'SetFactory("OpenCASCADE"); Rectangle(1) = {-1, -1, 0, 2, 2};\n'
            "Disk(2) = {0, 0.25, 0, 0.25}; Disk(3) = {0, -0.25, 0, 0.25};\n"
            "BooleanFragments{Surface{:}; Delete;}{}\n"
            'Physical Surface("rod") = {2, 3}; Physical Surface("all") = {Surface{:}};\n'
        )
        case = {"physics": "maxwell-ez", "materials": {"rod": {"epsilon": 4}}}
        script = self.call("eigs", case | {"mesh": {"file": "a.geo", "size": 0.4}}, "--count=2")
        rods = [disk("rod", 0.25, (0, y)) for y in (0.25, -0.25)]
        case |= {"mesh": {"size": 0.4}, "geometry": {"box": [[-1, -1], [1, 1]], "shapes": rods}}
        drawn = self.call("eigs", case, "--count=2")
        self.near(script["eigenvalues"], drawn["eigenvalues"], 2e-4, relative=True)

    def test_library_that_gmsh_lacks_is_named(self):
        (self.folder / "libGLU.so.1").touch()
        launcher = "env", f"LD_LIBRARY_PATH={self.folder}"
        done = self.start("info", self.script("Disk(1) = {0, 0, 0, 1};"), launcher=launcher)
        if done.returncode == 0:
            self.skipTest("this Gmsh needs no OpenGL")
        self.assertIn("libGLU.so.1", done.stderr)
        self.assertIn("libglu1-mesa", done.stderr)


unittest.main()
