"""Derivatives of S by constants, against independent values and against central differences."""

import re
import unittest

import numpy as np
from driver import Driver, amplitude, both_solvers, with_shapes

GLASS = {"default": {"index": 1.444}, "core": {"index": 2.85}}
LIGHT = GLASS | {"rod": {"index": "n"}}
SOUND = {
    "default": {"density": 1.2, "compressibility": 1.5},
    "core": {"density": 4, "compressibility": 2},
}
AXIS = {"revolve": {"m": 0}}
DISK = {"disk": {"centre": [0.1, 0.625], "radius": "c - 0.025"}}
RECTANGLE = {"rectangle": [[-0.2, "c"], [0.4, 0.825]]}


def beside_a_guide(physics, *shapes, reach=1.4):
    groups = {"default", "core"} | {shape.get("group") for shape in shapes}
    materials = SOUND if physics == "acoustic" else LIGHT
    walls = {shape["hole"]: "pec" for shape in shapes if "hole" in shape}
    return {
        "physics": physics,
        "frequencies": [1 / 1.55],
        "constants": {"c": 0.325, "n": 2.85},
        "geometry": {
            "box": [[-1.6, -reach], [1.6, reach]],
            "shapes": [{"group": "core", "rectangle": [[-9, -0.225], [9, 0.225]]}, *shapes],
        },
        "materials": {name: value for name, value in materials.items() if name in groups},
        "boundaries": {"default": "pml"} | walls,
        "ports": {
            "a": {"line": [[-1.2, -reach], [-1.2, reach]], "into": "+x"},
            "b": {"line": [[1.2, -reach], [1.2, reach]], "into": "-x"},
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


def random_shapes(seed):
    """A star and a disk that may cross it and the guide. Both constants move them at random."""
    rng = np.random.default_rng(seed)
    angles = 2 * np.pi * (np.arange(5) + rng.uniform(-0.25, 0.25, 5)) / 5
    points = rng.uniform(0.3, 0.5, (5, 1)) * np.c_[np.cos(angles), np.sin(angles)] + [0, 0.45]

    def moving(value):
        return f"{value:.4f} + ({rng.normal():.3f})*u + ({rng.normal():.3f})*v"

    centre = [moving(x) for x in rng.uniform([-0.5, -0.5], [0.5, 0.2])]
    disk = {"centre": centre, "radius": moving(rng.uniform(0.15, 0.3))}
    physics = ("maxwell-ez", "maxwell-hz", "acoustic")[seed % 3]
    star = {"group": "core", "polygon": [[moving(x) for x in point] for point in points]}
    case = beside_a_guide(physics, star, {"group": "default", "disk": disk})
    return case | {"constants": {"u": 0, "v": 0}, "materials": SOUND if seed % 3 == 2 else GLASS}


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

    def test_random_shapes(self):
        for seed in range(3):
            with self.subTest(seed=seed):
                self.agree_with_differences(random_shapes(seed), step=5e-4)

    def test_results_are_smooth(self):
        """Along a line of constants, each with a mesh of its own, S follows its derivative."""
        case = beside_a_guide("maxwell-hz", RECTANGLE | {"group": "core"}) | {"gradients": ["c"]}
        places = np.linspace(0.3, 0.35, 9)
        runs = [self.call("run", case, f"--set=constants.c={c}") for c in places]
        s = np.array([amplitude(run, "b,a")[0] for run in runs])
        slopes = np.array([amplitude(run["gradients"]["c"], "b,a")[0] for run in runs])
        self.assertGreater(len({run["triangles"] for run in runs}), 1)
        self.near(np.diff(s), np.diff(places) * (slopes[1:] + slopes[:-1]) / 2, 1e-4)

    def test_ring_whose_guides_and_ports_move(self):
        """Its fourth arm has no port. The values are those of finite elements."""
        right = {
            "gap": 0.4615 + 0.6057j,
            "w": 0.602 - 2.071j,
            "r": -0.133 - 1.492j,
            "n": 0.2588 - 1.3502j,
        }
        settings = (
            "wavelengths=[1.55]",
            "constants.n=2.85",
            "materials.core.index=n",
            f'gradients={{by: [{", ".join(right)}], of: ["drop,in"]}}',
        )
        found = self.call("run", "cases/add-drop.yaml", *(f"--set={s}" for s in settings))
        own = [amplitude(found["gradients"][name], "drop,in")[0] for name in right]
        self.near(own, list(right.values()), 1e-3, relative=True)

    @both_solvers
    def test_straight_guide(self):
        """S is exp(iβL), and finite elements have given the index and its derivatives."""
        case = beside_a_guide("maxwell-hz") | {
            "constants": {"w": 0.45, "n": 2.85, "end": 1.2, "d": 0.3}
        }
        case["geometry"]["shapes"] = [{"group": "core", "rectangle": [[-9, "-w/2"], [9, "w/2"]]}]
        case["materials"]["core"] = {"index": "n"}
        case["ports"]["b"] = {"line": [["end", -1.4], ["end", 1.4]], "into": "-x", "shift": "d"}
        found = self.call("run", case | {"gradients": list(case["constants"])})["gradients"]
        number, index, length = 2 * np.pi / 1.55, 2.419236, 2.1
        for name, path in (
            ("w", 1.7041 * length),
            ("n", 1.022102 * length),
            ("end", index),
            ("d", -index),
        ):
            right = 1j * number * path * np.exp(1j * number * index * length)
            self.near(amplitude(found[name], "b,a"), right, 1e-3 * abs(right))
            self.near(amplitude(found[name], "a,a"), 0, 1e-3 * abs(right))

    def test_twin_guides_that_leave_without_ports(self):
        """They reflect nothing. A bar between them radiates, and the warning covers the error."""
        case = beside_a_guide("maxwell-ez", reach=2.6) | {"constants": {"w": 0.3}}
        case["geometry"]["shapes"] = [
            {"group": "core", "rectangle": [[-9, f"{y} - w/2"], [9, f"{y} + w/2"]]}
            for y in (1.3, -1.3)
        ]
        case["ports"] = {"a": {"line": [[-1.2, 0], [-1.2, 2.6]], "into": "+x"}}
        self.near(
            amplitude(self.call("run", case | {"gradients": ["w"]})["gradients"]["w"], "a,a"),
            0,
            0.01,
        )
        case = with_shapes(case, {"group": "core", "rectangle": [[-0.2, -1.3], [0.2, 1.3]]})
        found = self.call("run", case | {"gradients": ["w"]}, sound=False)
        doubt = float(re.findall(r"stray light.* off by (.*?):", found["warnings"][0])[0])
        below, above = (
            amplitude(self.call("run", case, f"--set=constants.w={w}"), "a,a")
            for w in (0.299, 0.301)
        )
        self.near(amplitude(found["gradients"]["w"], "a,a"), (above - below) / 2e-3, doubt)

    def test_pipes_that_change_at_their_ports(self):
        for physics, floor, more in (
            ("acoustic", 0, {}),
            ("acoustic", 0, AXIS),
            ("maxwell-hz", 0.1, AXIS),
        ):
            case = chamber(physics, floor) | more | {"constants": {"pipe": 0.3, "k": 1.1}}
            pipes = [[-9, "pipe"], [0, 9]], [[1.2, 0.3], [9, 9]]
            shapes = [{"hole": "wall", "rectangle": corners} for corners in pipes]
            case["geometry"] = {"box": [[-0.8, floor], [2.1, 0.6]], "shapes": shapes}
            case["ports"]["a"]["line"][1][1] = "pipe"
            filling = (
                {"density": "k", "compressibility": 1} if physics == "acoustic" else {"index": "k"}
            )
            with self.subTest(physics=physics, more=more):
                self.agree_with_differences(case | {"materials": {"default": filling}})

    def test_round_muffler(self):
        self.agree_with_differences(chamber("acoustic", 0) | AXIS)

    def test_coaxial_line(self):
        self.agree_with_differences(chamber("maxwell-hz", 0.1) | AXIS)


unittest.main()
