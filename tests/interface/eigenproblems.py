"""The files of modes and eigs, and the cases that they refuse."""

import csv
import unittest
from math import pi

import numpy as np
from driver import Driver, disk

HOLLOW = {
    "physics": "maxwell",
    "frequencies": [0.7, 0.8],
    "degree": 2,
    "geometry": {"box": [[0, 0], [1, 0.4]]},
    "boundaries": {"default": "pec"},
    "modes": {"count": 1},
}
BALL = {
    "physics": "maxwell",
    "frequencies": [0.5],
    "degree": 2,
    "revolve": {"m": 1},
    "geometry": {"box": [[-1, 0], [1, 1]], "shapes": [disk("glass", 0.5)]},
    "materials": {"glass": {"index": 3}},
}


def drawn(case, box, *shapes):
    return case | {"geometry": {"box": box, "shapes": list(shapes)}}


class Files(Driver):
    def test_modes(self):
        from vtkmodules.util.numpy_support import vtk_to_numpy
        from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

        result = self.call("modes", HOLLOW | {"symmetry": {"x": "pmc"}}, "--verify")
        names = [
            "mode_0000.png",
            "mode_0000.vtu",
            "modes.csv",
            "modes.json",
            "modes.png",
            "modes.pvd",
        ]
        self.assertEqual(result["files"], names)
        self.assertNotIn("dt_max", result)
        errors = np.abs(result["modes"]["index"][0] - np.sqrt(1 - 0.25 / np.array([0.49, 0.64])))
        self.near(result["uncertainty"]["modes"]["index"][0], errors, 0.2, relative=True)
        with (self.out / "modes.csv").open() as file:
            rows = list(csv.DictReader(file))
        self.assertEqual([float(row["mode0.index"]) for row in rows], result["modes"]["index"][0])
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(self.out / "mode_0000.vtu"))
        reader.Update()
        x = vtk_to_numpy(reader.GetOutput().GetPoints().GetData())[:, 0]
        field = vtk_to_numpy(reader.GetOutput().GetPointData().GetArray("E"))
        self.near([x.min(), x.max()], [0, 1], 1e-6)
        self.near(field / field.max(), np.outer(np.sin(pi * x), [0, 1, 0]), 0.05)

    def test_open_resonator(self):
        case = BALL | {"boundaries": {"default": "pml"}, "accuracy": 0.1, "frequencies": [0.32]}
        result = self.call("eigs", case, "--count=1")
        self.assertEqual(list(result["resonances"][0]), ["frequency", "q", "volume"])
        self.assertIn("mode_0000.png", result["files"])

    def test_info_needs_no_steps(self):
        self.assertIn("layout.png", self.call("info", BALL, "--draw")["files"])

    def test_no_guided_mode_is_a_notice(self):
        done = self.start("modes", {key: HOLLOW[key] for key in HOLLOW if key != "boundaries"})
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("found 0 of the 1 modes", done.stderr)


class Refusals(Driver):
    def test_axis(self):
        self.refuse("eigs", drawn(BALL, [[-1, -1], [1, 1]], disk("glass", 0.5)), "below the axis")
        self.refuse("eigs", BALL | {"boundaries": {"default": "periodic"}}, "along the radius")
        self.refuse("eigs", BALL | {"physics": "maxwell-hz"}, "physics: maxwell'")
        self.refuse("eigs", BALL | {"symmetry": {"y": "pec"}}, "across its radius")
        self.refuse("run", BALL | {"time": {"end": 1}}, "about an axis", "eigs")
        self.refuse("modes", BALL, "use eigs")
        self.assertFalse(self.out.exists())

    def test_guide(self):
        bent = drawn(HOLLOW, [[-2, 0], [1, 1]]) | {"modes": {"bend": 1}}
        self.refuse("modes", bent, "centre, at x = -1, lies in the box")
        self.refuse("modes", HOLLOW | {"physics": "maxwell-ez"}, "six components")
        self.refuse("modes", HOLLOW | {"modes": {"count": 0}}, "count")
        self.refuse(
            "modes", HOLLOW | {"materials": {"default": {"epsilon": {"xx": 2, "yy": 3}}}}, "zz"
        )
        self.refuse("eigs", HOLLOW, "one polarisation")
        self.refuse("run", HOLLOW, "the command modes")

    def test_mirror_that_is_not_there(self):
        mirrored = HOLLOW | {"symmetry": {"x": "pec"}}
        aside = drawn(mirrored, [[-1, -1], [1, 1]], disk("glass", 0.5, (0.01, 0)))
        self.refuse(
            "modes", aside | {"materials": {"glass": {"index": 2}}}, "material differs at ("
        )
        hole = {"hole": "post", "disk": {"centre": [0.5, 0], "radius": 0.2}}
        self.refuse("modes", drawn(mirrored, [[-1, -1], [1, 1]], hole), "outline differs")
        self.refuse(
            "modes",
            mirrored | {"boundaries": {"default": "pec", "left": "pmc"}},
            "boundary differs",
        )
        self.refuse(
            "modes", mirrored | {"materials": {"default": {"epsilon": "2 + x"}}}, "formula gives"
        )


unittest.main()
