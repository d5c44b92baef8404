"""Opens every kind of result file with a reader that is not ours."""

import csv
import json
import os
import subprocess
import tempfile
import termios
import unittest
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import scipy.io
import scipy.linalg
import scipy.special
from driver import PROGRAM, ROOT, long_test
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOImage import vtkPNGReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader


def read(reader, path):
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def inside_cells(grid, name, place=(0.31, 0.83)):
    """Positions and values between the nodes of each cell, by VTK's own shape functions."""
    values = vtk_to_numpy(grid.GetPointData().GetArray(name))
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        position, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
        cell.EvaluateLocation(reference(0), [*place, 0], position, weights)
        yield position, np.dot(weights, values[[cell.GetPointId(k) for k in range(len(weights))]])


class Readers(unittest.TestCase):
    def setUp(self):
        self.out = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def call(self, command, case, *sets, more=()):
        words = [PROGRAM, command, ROOT / case, "--json", "--output", self.out, *more]
        words += [f"--set={assignment}" for assignment in sets]
        return json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout)

    def test_vtk_keeps_the_polynomials(self):
        for precision, tolerance in (("double", 1e-12), ("single", 1e-5)):
            self.call(
                "run",
                "tests/data/two-materials.yaml",
                "physics=acoustic",
                "materials=",
                "boundaries={default: soft}",
                "degree=4",
                "initial={p: x^3*y - y^2, vx: x*y, vy: 2 - x}",
                f"precision={precision}",
                "output.every=0.5",
            )
            sets = ElementTree.parse(self.out / "fields.pvd").findall(".//DataSet")
            self.assertEqual([float(s.get("timestep")) for s in sets], [0, 0.5, 1])
            grid = read(vtkXMLUnstructuredGridReader(), self.out / sets[0].get("file"))
            self.assertEqual((grid.GetNumberOfCells(), grid.GetCellType(0)), (48, 70))
            for (x, y, _), p in inside_cells(grid, "p"):
                self.assertAlmostEqual(p, x**3 * y - y**2, delta=tolerance)
            for (x, y, _), v in inside_cells(grid, "v"):
                np.testing.assert_allclose(v, [x * y, 2 - x, 0], atol=tolerance)

    def test_compact_snapshot_lands_between_long_steps(self):
        summary = self.call(
            "run",
            "cases/pulse.yaml",
            "mesh.size=0.2",
            "initial.Hz=sin(pi*x)*sin(pi*y)",
            "output={times: [0.777], compact: true}",
        )
        self.assertLess(abs(0.777 / summary["dt"] % 1 - 0.5), 0.49)
        grid = read(vtkXMLUnstructuredGridReader(), self.out / "fields_0000.vtu")
        self.assertEqual((grid.GetNumberOfCells(), grid.GetCellType(0)), (summary["triangles"], 69))
        points = vtk_to_numpy(grid.GetPoints().GetData())
        x, y, phase = np.pi * points[:, 0], np.pi * points[:, 1], 2**0.5 * np.pi * 0.777
        h, e = (vtk_to_numpy(grid.GetPointData().GetArray(name)) for name in ("Hz", "E"))
        np.testing.assert_allclose(h, np.sin(x) * np.sin(y) * np.cos(phase), atol=1e-5)
        np.testing.assert_allclose(
            e[:, 0], np.sin(x) * np.cos(y) * np.sin(phase) / 2**0.5, atol=1e-5
        )
        for (a, b, _), value in inside_cells(grid, "Hz", (0.21, 0.33)):
            self.assertAlmostEqual(
                value, np.sin(np.pi * a) * np.sin(np.pi * b) * np.cos(phase), delta=1e-5
            )

    @long_test
    def test_progress_fits_a_narrow_terminal(self):
        for columns in 50, 20:
            ours, theirs = os.openpty()
            termios.tcsetwinsize(theirs, (24, columns))
            words = [PROGRAM, "run", ROOT / "cases/slab.yaml", "--output", self.out]
            subprocess.run(words, check=True, stdout=subprocess.DEVNULL, stderr=theirs)
            text = os.read(ours, 1 << 16).decode().replace("\x1b[K", "")
            os.close(ours)
            os.close(theirs)
            self.assertLess(max(len(line) for line in text.splitlines() if "%" in line), columns)

    def test_picture_shows_the_field(self):
        self.call(
            "run",
            "cases/ring.yaml",
            "initial.Ez=x + y",
            "time.end=0.1",
            "resonances=",
            "output.times=[0]",
        )
        image = read(vtkPNGReader(), self.out / "fields_0000.png")
        width, height, _ = image.GetDimensions()
        pixels = (
            vtk_to_numpy(image.GetPointData().GetScalars())
            .reshape(height, width, 3)[::-1]
            .astype(int)
        )

        def near(x, y):
            row, column = round(44 + (3 - y) * 150), round(110 + (x + 3) * 150)
            return pixels[row - 1 : row + 2, column - 1 : column + 2].min(axis=(0, 1))

        self.assertGreater(near(2.5, 2.5)[0] - near(2.5, 2.5)[2], 80)  # red
        self.assertGreater(near(-2.5, -2.5)[2] - near(-2.5, -2.5)[0], 80)  # blue
        self.assertGreater(near(-2.5, 2.5).min(), 240)  # white
        self.assertLess(near(-(2**0.5), 2**0.5).max(), 150)  # the ring's outline
        self.assertLess(pixels[10:34, 110:220].min(), 100)  # the caption

    def test_names_stay_text(self):
        names = ['a,"b" <c>', "=1+1", "é\\\n"]
        probes = json.dumps({name: [0.5, 0.5] for name in names}, ensure_ascii=False)
        flux = "{'@f': {curve: left, direction: -x, frequencies: [0.3]}, "
        flux += "g: {curve: top, direction: +y, frequencies: [0.3, 0.1]}}"
        summary = self.call(
            "run", "tests/data/checkpoint-1.yaml", f"probes={probes}", f"fluxes={flux}"
        )
        self.assertEqual(list(summary["probes"]), names)
        with open(self.out / "probes.csv", newline="", encoding="utf-8") as file:
            rows = list(csv.reader(file))
        self.assertEqual(rows[0][1::3], [f"{names[0]}.Hz", "'=1+1.Hz", f"{names[2]}.Hz"])
        with h5py.File(self.out / "checkpoint.h5") as stored:
            shape = summary["triangles"] + summary["layer_triangles"], 7
            self.assertEqual((stored.attrs["format_version"], stored["scalar"].shape), (3, shape))
            np.testing.assert_array_equal(np.array(rows[1:], float)[:, 1:], stored["probes"][:])
        self.assertEqual(
            [float(x) for x in rows[-1][:4]], [1, *summary["probes"][names[0]].values()]
        )
        with open(self.out / "fluxes.csv", newline="") as file:
            rows = list(csv.reader(file))
        self.assertEqual(rows[0], ["frequency", "'@f", "g", "source1.spectrum"])
        self.assertEqual(
            (rows[1][:2], float(rows[2][1])), (["0.1", ""], summary["fluxes"]["@f"]["power"][0])
        )

    def test_matrices_have_the_eigenvalues(self):
        summary = self.call(
            "eigs", "tests/data/two-materials.yaml", "degree=2", more=["--matrices", self.out]
        )
        curl, scalar, vector = (
            scipy.io.mmread(self.out / f"{name}.mtx").toarray()
            for name in ("C", "M_scalar", "M_vector")
        )
        values = scipy.linalg.eigvalsh(curl @ np.linalg.solve(vector, curl.T), scalar)
        np.testing.assert_allclose(summary["eigenvalues"], values[:10], rtol=1e-10)

    def test_modes_on_curved_triangles(self):
        self.call(
            "eigs",
            "cases/l-shape.yaml",
            "mesh={file: ../meshes/disk.geo, size: 0.5, order: 4}",
            "physics=maxwell-ez",
            more=["--count=1"],
        )
        grid = read(vtkXMLUnstructuredGridReader(), self.out / "mode_0000.vtu")
        zero = scipy.special.jn_zeros(0, 1)[0]
        for ((x, y, _), e), (_, h) in zip(
            inside_cells(grid, "Ez"), inside_cells(grid, "H"), strict=True
        ):
            r = np.hypot(x, y)
            self.assertAlmostEqual(e, scipy.special.j0(zero * r), delta=2e-3)
            self.assertAlmostEqual(
                (x * h[1] - y * h[0]) / r, -scipy.special.j1(zero * r), delta=2e-3
            )
        self.assertTrue((self.out / "mode_0000.png").exists())


unittest.main()
