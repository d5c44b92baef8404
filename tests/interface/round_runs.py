"""The cases that a run about an axis refuses."""

import unittest

from driver import Driver

PIPE = {
    "physics": "acoustic",
    "revolve": {"m": 0},
    "frequencies": [0.3],
    "degree": 2,
    "geometry": {"box": [[0, 0], [2, 1]]},
    "time": {"end": 1},
}


def driven(field, point):
    return {"sources": [{"field": field, "point": point, "signal": "pulse"}]}


class Refusals(Driver):
    def test_drawings(self):
        self.refuse("run", PIPE | {"geometry": {"box": [[0, -0.1], [2, 1]]}}, "below the axis")
        ring = PIPE | {"geometry": {"box": [[0, 1], [2, 2]]}}
        self.refuse("run", ring | {"boundaries": {"default": "periodic"}}, "along the radius")
        self.refuse("run", ring | {"boundaries": {"default": "pml"}}, "faces the axis")

    def test_physics(self):
        self.refuse("run", PIPE | {"physics": "maxwell"}, "not stepped in time about an axis")
        self.refuse("run", PIPE | {"physics": "maxwell-hz", "revolve": {"m": 1}}, "six components")
        self.refuse("run", PIPE | {"degree": 0}, "degree of at least 1")

    def test_instruments(self):
        self.refuse("run", PIPE | driven("vy", [1, 0]), "zero on the axis")
        self.refuse("run", PIPE | driven("p", [1, 0]) | {"revolve": {"m": 1}}, "zero on the axis")
        self.refuse("run", PIPE | {"scattering": {"direction": "+x"}}, "cannot work together")
        port = {"line": [[0, 0.5], [2, 0.5]], "into": "+y"}
        self.refuse("run", PIPE | {"ports": {"a": port}}, "axis")


if __name__ == "__main__":
    unittest.main()
