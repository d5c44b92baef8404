"""What is read off a run for a unit signal, against closed forms and to the default accuracy."""

import unittest
from math import pi

import numpy as np
from driver import Driver, disk

ACCURACY = 1e-3


def line_current(physics="maxwell-ez", field="Ez", **more):
    return {
        "physics": physics,
        "frequencies": [0.8, 1, 1.2],
        "geometry": {"box": [[-0.6, -0.6], [0.6, 0.6]]},
        "boundaries": {"default": "pml"},
        "sources": [{"field": field, "point": [0.03, 0.02], "signal": "pulse"}],
    } | more


class Boxes(Driver):
    def mean_powers(self, case):
        self.call("run", case)
        table = np.genfromtxt(self.out / "fluxes.csv", delimiter=",", names=True)
        return {name: table[name] / (2 * table["source1spectrum"]) for name in case["fluxes"]}

    def test_power_of_a_line_current(self):
        boxes = {
            "about": [[0.3, -0.3], [-0.3, 0.25]],
            "whole": [[-0.6, -0.6], [0.6, 0.6]],
            "beside": [[0.2, 0.1], [0.5, 0.5]],
        }
        case = line_current(fluxes={name: {"box": box} for name, box in boxes.items()})
        found, exact = self.mean_powers(case), 2 * pi * np.array(case["frequencies"]) / 8
        self.near([found["about"], found["whole"]], [exact, exact], ACCURACY, relative=True)
        self.near(found["beside"] / exact, 0, ACCURACY)

    def test_box_that_a_hole_cuts_open(self):
        boxes = {"cut": [[-0.3, -0.3], [0.3, 0.3]], "closed": [[-0.5, -0.5], [0.5, 0.5]]}
        case = line_current(fluxes={name: {"box": box} for name, box in boxes.items()})
        case["geometry"]["shapes"] = [{"hole": "post", "disk": disk("", 0.1, (0.3, 0))["disk"]}]
        case["boundaries"]["post"] = "pec"
        found = self.mean_powers(case)
        self.near(found["cut"], found["closed"], ACCURACY, relative=True)

    def test_refusals(self):
        box = [[-0.3, -0.3], [0.3, 0.3]]
        for flux, words in (
            ({"box": box, "direction": "+x"}, "remove 'direction'"),
            ({"box": box, "line": box}, "remove 'line'"),
            ({"box": [[0, 0], [0, 1]]}, "no area"),
            ({"box": [[0, 0]]}, "two corners"),
            ({"box": [[0, 0], [0.3, 0.7]]}, "outside the geometry"),
            ({"line": box}, "'direction' is missing"),
        ):
            self.refuse("run", line_current(fluxes={"a": flux}), words)


unittest.main()
