"""What 3D cases are refused for, and the files that they write, on the smallest boxes."""

import shutil
import unittest

import numpy as np
from driver import Driver
from PIL import Image
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

POST = {"group": "post", "rectangle": [[0, 0], [0.5, 0.8]], "z": [0, 0.3]}


def box(*shapes, **keys):
    return {
        "physics": "maxwell",
        "degree": 3,
        "geometry": {"box": [[0, 0, 0], [1, 0.8, 0.6]], "shapes": shapes},
        "mesh": {"size": 1, "z_size": 0.3, "z_degree": 3},
        "materials": {shape["group"]: {"epsilon": 2} for shape in shapes if "group" in shape},
        "boundaries": {"default": "pmc"},
        "time": {"end": 0.05},
    } | keys


def ringing(**keys):
    """The mode of the empty box with the least frequency, whose H has one component."""
    return box(initial={"Hz": "sin(pi*x)*sin(pi*y/0.8)"}, probes={"p": [0.3, 0.3, 0.2]}) | keys


def lit(**keys):
    return (
        box(
            frequencies=[0.1, 0.5],
            accuracy=0.03,
            degree=2,
            mesh={"size": 1},
            boundaries={"default": "periodic"},
            scattering={"direction": "-z", "polarisation": "y"},
            time={},
        )
        | keys
    )


class Refusals(Driver):
    def test_bad_input(self):
        flat = box(POST, physics="maxwell-hz", mesh={"size": 1})
        flat["geometry"]["box"] = [[0, 0], [1, 1]]
        huge = box(mesh={"size": 0.005, "z_size": 0.001, "z_degree": 8}, degree=8)
        source = {"field": "Ez", "point": [0.5, 0.5], "signal": "sin(t)"}
        block = {"hole": "wall", "rectangle": POST["rectangle"], "z": [0, 0.3]}
        for case, *parts in (
            (flat, " z: ", "the box is flat"),
            (box(probes={"p": [0.5, 0.5]}), " p: ", "three coordinates"),
            (box(sources=[source]), "point", "three coordinates"),
            (box(probes={"p": [0.5, 0.5, 0.7]}), "z = 0.7 is outside the box"),
            (box(block, probes={"p": [0.2, 0.2, 0.1]}), "inside a block"),
            (box(physics="maxwell-hz"), "physics", "write 'maxwell'"),
            (box(POST | {"z": [1, 2]}), "outside the box"),
            (box(POST | {"z": 0.2}), "the lowest and the highest z"),
            (box(boundaries={"floor": "periodic"}), "only the sides can be periodic"),
            (box(output={"slices": [{"x": 2}]}), "slices"),
            (box(mesh={"size": 1, "z_size": 1e-6}), "more than 900 layers"),
            (huge, "GB of memory", "raise mesh.size to"),
        ):
            self.refuse("info", case, *parts)

    def test_heights_that_differ_by_rounding_are_one(self):
        cap = {"group": "cap", "z": ["0.1 + 0.2", "0.6 - 1e-9"]}
        done = self.start("info", box(POST, cap))
        self.assertNotIn("thin", done.stderr)
        self.near(self.call("info", box(POST, cap))["heights"], [0, 0.3, 0.6], 1e-15)

    def test_a_thin_layer_is_named(self):
        done = self.start("info", box(POST, {"group": "cap", "z": [0.301, 0.6]}))
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertRegex(done.stderr, r"0\.3 to 0\.301 is so thin.*'post'.*'cap'")


class Files(Driver):
    def inside_cells(self, file, name):
        """Positions and values between the nodes of each cell, by VTK's own shape functions."""
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(self.out / file))
        reader.Update()
        grid, found = reader.GetOutput(), []
        values = vtk_to_numpy(grid.GetPointData().GetArray(name))
        points = vtk_to_numpy(grid.GetPoints().GetData())
        for index in range(grid.GetNumberOfCells()):
            cell = grid.GetCell(index)
            position, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
            cell.EvaluateLocation(reference(0), [0.31, 0.83, 0.12], position, weights)
            own = [cell.GetPointId(k) for k in range(len(weights))]
            self.assertGreater(np.linalg.det(points[own][[1, 3, 4]] - points[own[0]]), 0)
            found.append([*position, *np.atleast_1d(np.dot(weights, values[own]))])
        return np.transpose(found)

    def test_vtk_keeps_the_polynomials(self):
        fields = {
            "Ex": "x*z^3",
            "Ey": "y - z",
            "Ez": "x*y*z^2",
            "Hx": "z^2",
            "Hy": "x",
            "Hz": "y*z",
        }
        summary = self.call("run", box(initial=fields, output={"times": [0]}))
        x, y, z, *e = self.inside_cells("fields_0000.vtu", "E")
        self.assertEqual(len(x), 3 * summary["triangles"] * summary["z_layers"])
        self.near(e, [x * z**3, y - z, x * y * z**2], 1e-11)
        self.near(self.inside_cells("fields_0000.vtu", "H")[3:], [z**2, x, y * z], 1e-11)

    def test_compact_vtk_of_sound(self):
        case = box(physics="acoustic", initial={"p": "x*z - y", "vx": "z", "vy": "x", "vz": "y*z"})
        case |= {"boundaries": {"default": "soft"}, "output": {"times": [0], "compact": True}}
        self.call("run", case)
        x, y, z, p = self.inside_cells("fields_0000.vtu", "p")
        self.near(p, x * z - y, 1e-6)
        self.near(self.inside_cells("fields_0000.vtu", "v")[3:], [z, x, y * z], 1e-6)

    def test_a_map_holds_the_unit_wave(self):
        self.call("run", lit(maps={"frequencies": [0.4], "plane": {"x": 0.5}}))
        *_, z, ex, ey, ez = self.inside_cells("map_0000.vtu", "E")
        wave = ey + 1j * self.inside_cells("map_0000.vtu", "E.im")[4]
        self.near([wave - np.exp(-0.8j * np.pi * z), ex, ez], 0, 0.03)
        header = (self.out / "orders.csv").read_text().splitlines()[0]
        self.assertIn("transmitted+0+0.cross.im", header)

    def panels(self, name):
        """How red each slice is, without its scale: by row from the top, and column."""
        with Image.open(self.out / name) as picture:
            pixels = np.array(picture.convert("RGB")).astype(int)

        def runs(is_coloured):
            places = np.flatnonzero(is_coloured)
            gaps = 1 + np.flatnonzero(np.diff(places) > 12)
            return [slice(run[0], run[-1] + 1) for run in np.split(places, gaps)]

        redness = pixels[..., 0] - pixels[..., 2]
        strips = [redness[rows] for rows in runs(abs(redness).max(axis=1) > 2)]
        return [strip[:, runs(abs(strip).max(axis=0) > 2)[0]] for strip in strips]

    def test_pictures_of_slices(self):
        slices = [{"z": 0.5}, {"y": 0.1}, {"x": 0.1}]
        output = {"times": [0], "formats": ["png"], "slices": slices}
        case = box(initial={"Ez": "(x - 0.5)*(y - 0.4)*(z - 0.3)"}, output=output)
        self.call("run", case, sound=False)
        for redness, sign in zip(self.panels("fields_0000.png"), (1, -1, -1), strict=True):
            corners = redness[np.ix_([10, -10], [10, -10])]
            self.assertEqual(np.sign(corners).tolist(), [[-sign, sign], [sign, -sign]])

    def test_a_map_on_a_line(self):
        self.call("run", lit(maps={"frequencies": [0.5], "line": [[0, 0.4], [1, 0.4]]}))
        (redness,) = self.panels("map_0000.png")
        self.assertEqual(np.sign(redness[[10, -10], 50]).tolist(), [-1, 1])

    def test_layout_from_above_and_from_the_side(self):
        self.call("info", box(POST), "--draw")
        above, beside = (panel != 0 for panel in self.panels("layout.png"))
        self.near([above.shape[1], beside.shape[1]], 300, 5)  # half of the box
        self.near(len(beside) / len(above), 0.3 / 0.8, 0.02)


class Runs(Driver):
    def test_a_restart_changes_no_bit(self):
        film = {"group": "film", "z": [0.2, 0.3]}
        drude = {"base": 2, "drude": [{"strength": 1, "frequency": 1, "damping": 0.1}]}
        case = lit(probes={"p": [0.3, 0.3, 0.4]}, bloch=[0.2, 0.1], output={"checkpoint": 1})
        case["geometry"]["shapes"], case["materials"] = [film], {"film": {"epsilon": drude}}

        def run(end, *options):
            time = {"end": end, "step": 1 / 64}
            result = self.call("run", case | {"time": time}, *options, sound=False)
            return result["first_step"], result["scattering"], (self.out / "probes.csv").read_text()

        whole = run(4)
        shutil.rmtree(self.out)
        run(3)
        self.assertEqual(run(4, "--restart"), (192, *whole[1:]))

    def test_a_restart_keeps_the_shift_and_the_poles_of_the_pml(self):
        metal = {"base": 1, "drude": [{"strength": 1, "frequency": 2, "damping": 0.05}]}
        shapes = [{"group": "glass", "z": [-9, 0]}, {"group": "metal", "z": [0, 0.1]}]
        case = {
            "physics": "maxwell",
            "frequencies": [0.6, 0.7],
            "accuracy": 0.1,
            "geometry": {"box": [[0, 0, -0.2], [0.4, 0.4, 0.4]], "shapes": shapes},
            "materials": {
                "glass": {"index": 1.5, "group_index": 1.55},
                "metal": {"epsilon": metal},
            },
            "boundaries": {"default": "pml"},
            "initial": {"Ex": "z"},
            "probes": {"p": [0.3, 0.3, 0.2]},
            "output": {"checkpoint": 1},
        }

        def probes(end, *options):
            self.call("run", case | {"time": {"end": end, "step": 1 / 256}}, *options, sound=False)
            return (self.out / "probes.csv").read_text()

        whole = probes(1)
        shutil.rmtree(self.out)
        probes(0.5)
        self.assertEqual(probes(1, "--restart"), whole)

    def test_verify_bounds_the_error(self):
        result = self.call("run", ringing(time={"end": 0.3}), "--verify")
        omega = np.pi * np.hypot(1, 1.25)
        peak = np.pi * np.sin(0.3 * omega) / omega
        exact = -peak * np.cos(0.3 * np.pi) * np.sin(0.375 * np.pi)
        error = abs(result["probes"]["p"]["Ey"] - exact)
        self.near(result["uncertainty"]["probes"]["p"]["Ey"], error, 0.5, relative=True)


unittest.main()
