"""Shapes and ports as users give them, right and wrong."""

import json
import random
import unittest
from math import pi

from driver import GUIDE, Driver, disk, with_shapes


class Input(Driver):
    def test_overlapping_shapes_are_joined(self):
        arms = [[[-9, 0], [0, 0], [3, y], [9, y]] for y in (1, -1)]
        for points in arms, [arms[0], arms[1][::-1]]:
            paths = [{"points": arm, "width": 0.45, "bend": 4} for arm in points]
            shapes = [{"group": "core", "path": path} for path in paths]
            case = GUIDE | {"geometry": {"box": [[-2, -2], [5, 2]], "shapes": shapes}}
            self.call("info", case | {"ports": {}})  # a seam inside would end in a cusp, and warn

    def test_constants_reach_a_script(self):
        (self.folder / "a.geo").write_text(
            'SetFactory("OpenCASCADE"); DefineConstant[w = 1]; Rectangle(1) = {0, 0, 0, w, 1};\n'
        )
        case = {
            "physics": "maxwell-ez",
            "constants": {"half": 1},
            "mesh": {"file": "a.geo", "size": 0.4, "define": {"w": "2 * half"}},
        }
        self.near(self.call("eigs", case, "--count=1")["eigenvalues"], 1.25 * pi**2, 1e-5)

    def test_refusals(self):
        def port(**more):
            return GUIDE | {"ports": {"a": GUIDE["ports"]["a"] | more}}

        crossed = {"group": "core", "polygon": [[0, 0], [1, 1], [1, 0], [0, 1]]}
        self.refuse("run", with_shapes(GUIDE, crossed), "crosses itself")
        self.refuse("run", with_shapes(GUIDE, disk("core", 1, (9, 9))), "outside the box")
        self.refuse("run", with_shapes(GUIDE, *[disk("core", 0.1)] * 10001), "limit")
        self.refuse("run", port(modes=4), "no guided mode")
        self.refuse("run", with_shapes(port(), disk("core", 0.4, (-0.9, 0))), "straight")
        self.refuse("run", GUIDE | {"scattering": {"direction": "+x"}}, "together")
        alone = {key: value for key, value in GUIDE.items() if key != "ports"}
        self.refuse("run", alone | {"scattering": {"direction": "+x"}}, "layers")

    def test_damaged_cases_never_crash(self):
        def places(node):
            for key in node if isinstance(node, dict) else range(len(node)):
                yield node, key
                if isinstance(node[key], dict | list):
                    yield from places(node[key])

        chance = random.Random(1)
        bent = {"points": [[-1, 1], [0, 1], [0, 0.5]], "width": 0.1, "bend": 0.2}
        whole = with_shapes(
            GUIDE | {"degree": 2, "mesh": {"size": 0.7}, "maps": {"wavelengths": [1.55]}},
            {"group": "core", "path": bent},
            {"hole": "h", "polygon": [[0, -1], [0.3, -1], [0, -0.6]]},
            {"group": "core", "ring": {"centre": [0.5, 0.8], "radius": 0.2, "width": 0.1}},
        )
        for _ in range(150):
            case = json.loads(json.dumps(whole))
            node, key = chance.choice(list(places(case)))
            node[key] = chance.choice([0, -1, 1, 1e300, 1e-300, "x", "0/0", [], {}, None, [[0, 0]]])
            done = self.start("info", case)
            self.assertIn(done.returncode, (0, 2), f"{json.dumps(case)}\n{done.stderr}")


unittest.main()
