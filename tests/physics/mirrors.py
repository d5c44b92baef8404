"""A run with mirrors gives the results of the whole device."""

import unittest
from itertools import product

import numpy as np
from driver import GUIDE, Driver, amplitude, chamber, disk

WALLS = {"maxwell-hz": ["pec", "pmc"], "maxwell-ez": ["pec", "pmc"], "acoustic": ["hard", "soft"]}
FIELDS = {
    "maxwell-hz": ["Hz", "Ex", "Ey"],
    "maxwell-ez": ["Ez", "Hx", "Hy"],
    "acoustic": ["p", "vx", "vy"],
}
PROBES = {"a": [-0.41, -0.3], "b": [0.33, -0.52], "c": [-0.2, 0.61], "on": [0, -0.45]}
SIDES = "left", "right", "bottom", "top"
STEPS = {"end": 1, "step": 0.005, "scheme": "plain"}


def with_images(field, point, odd):
    """A source and its images. `odd` is 1 for each mirror that is pmc or soft."""
    for signs in product([1, -1], repeat=len(point)):
        flips = [(field[1:] == a) != (field[0] == "E") for a in "xyz"[: len(point)]]
        sign = np.prod(
            [s for s, flip, other in zip(signs, flips, odd, strict=True) if flip != other]
        )
        place = np.multiply(signs, point).tolist()
        yield {"field": field, "point": place, "signal": f"{sign} * sin({4 + point[1]}*t)^3"}


def numbers(entry):
    """All of a result's numbers, in one list."""
    if isinstance(entry, dict):
        return [x for key, own in entry.items() if key != "frequency" for x in numbers(own)]
    if isinstance(entry, list):
        return [x for own in entry for x in numbers(own)]
    return [entry] if isinstance(entry, int | float) else []


def open_box(physics, **more):
    return {
        "physics": physics,
        "frequencies": [0.7, 1],
        "geometry": {"box": [[-1, -1], [1, 1]], "shapes": [disk("rod", 0.2)]},
        "materials": {"rod": {"density": 2} if physics == "acoustic" else {"index": 1.5}},
        "boundaries": {"default": "pml"},
        "probes": PROBES,
    } | more


class Compared(Driver):
    def agree(self, case, mirrors, keys, tolerance, *options):
        """Errors are relative to the greatest number under each key."""
        whole = self.call("run", case, "--overwrite", *options)
        part = self.call("run", case | {"symmetry": mirrors}, "--overwrite", *options)
        self.assertLess(part["dofs"]["scalar"], 1.5 * whole["dofs"]["scalar"] / 2 ** len(mirrors))
        for key in keys:
            expected = np.array(numbers(whole[key]))
            greatest = np.max(np.abs(expected))
            self.near(np.array(numbers(part[key])) / greatest, expected / greatest, tolerance)
        return part


class Exactly(Driver):
    """On a mesh that is its own image, the same steps are taken with and without mirrors."""

    def write_mesh(self):
        places = [-1, -0.55, 0, 0.55, 1]
        nodes = [
            f"{5 * i + j + 1} {x} {y} 0" for i, x in enumerate(places) for j, y in enumerate(places)
        ]
        triangles = []
        for i, j in np.ndindex(4, 4):
            a, b, c, d = (5 * i + j + step for step in (1, 6, 7, 2))
            triangles += [(a, b, c), (a, c, d)] if (i < 2) == (j < 2) else [(a, b, d), (b, c, d)]
        elements = [f"{k + 1} 2 2 1 1 {a} {b} {c}" for k, (a, b, c) in enumerate(triangles)]
        lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", "25", *nodes, "$EndNodes"]
        lines += ["$Elements", "32", *elements, "$EndElements", ""]
        (self.folder / "square.msh").write_text("\n".join(lines))
        return {"file": "square.msh"}

    def table(self, case):
        """The distance from a lopsided field tells whether the images' fields are right."""
        names = {source["field"] for source in case["sources"]}
        lopsided = "exp(x + 2*y + z)" if "z_size" in case["mesh"] else "exp(x + 2*y)"
        case = case | {"exact": dict.fromkeys(sorted(names), lopsided)}
        result = self.call("run", case, "--overwrite", sound=False)
        return np.loadtxt(self.out / "probes.csv", delimiter=",", skiprows=1), result

    def same(self, case, mirrors, tolerance=1e-9):
        with self.subTest(physics=case["physics"], mirrors=mirrors):
            (whole, first), (part, second) = map(self.table, [case, case | {"symmetry": mirrors}])
            self.assertGreater(np.max(np.abs(whole[:, 1:])), 1e-2)
            self.near(part, whole, tolerance)
            for key in "energy", "error":
                self.near(numbers(second[key]), numbers(first[key]), tolerance)

    def test_sources_of_every_component_and_parity(self):
        for (physics, walls), odd in product(WALLS.items(), np.ndindex(2, 2)):
            sources = [
                s
                for k, name in enumerate(FIELDS[physics])
                for s in with_images(name, [0.3, 0.2 * k], odd)
            ]
            case = {
                "physics": physics,
                "mesh": self.write_mesh(),
                "degree": 2 + odd[0],
                "time": STEPS,
            }
            self.same(
                case | {"sources": sources, "probes": PROBES},
                {a: walls[k] for a, k in zip("xy", odd, strict=True)},
            )

    def test_three_mirrors(self):
        solids = {"maxwell": ["pec", "pmc"], "acoustic": ["hard", "soft"]}
        probes = {
            name: [*point, z]
            for (name, point), z in zip(PROBES.items(), [-0.3, 0.2, 0, -0.1], strict=True)
        }
        for (physics, walls), odd in product(solids.items(), [(0, 1, 0), (1, 0, 1)]):
            names = (
                ["p", "vx", "vy", "vz"]
                if physics == "acoustic"
                else ["Ex", "Ey", "Ez", "Hx", "Hy", "Hz"]
            )
            sources = [
                s
                for k, name in enumerate(names)
                for s in with_images(name, [0.3, 0.1 * k, 0.1 * (k % 3)], odd)
            ]
            mesh = self.write_mesh() | {"z": [-0.5, 0.5], "z_size": 0.25, "z_degree": 2}
            case = {"physics": physics, "mesh": mesh, "degree": 2, "time": STEPS}
            self.same(
                case | {"sources": sources, "probes": probes},
                {a: walls[k] for a, k in zip("xyz", odd, strict=True)},
            )

    def test_shape_and_sheet_across_z(self):
        shapes = [{"group": "rod", "rectangle": [[0, -2], [2, 2]], "z": [-0.2, 0.2]}]
        shapes += [{"group": "film", "rectangle": [[-2, -2], [2, 2]], "z": [-1e-10, 1e-10]}]
        case = open_box("maxwell", degree=2, time=STEPS, probes={"a": [-0.3, -0.25, -0.1]})
        case["geometry"] = {"box": [[-0.5, -0.4, -0.4], [0.5, 0.4, 0.4]], "shapes": shapes}
        case["mesh"] = {"size": 0.6, "z_size": 0.2, "z_degree": 2}
        case["materials"]["film"] = {"epsilon": {"conductivity": 1e10}}
        case["boundaries"] = {"default": "pec"}
        case["sources"] = [
            {"field": "Ey", "plane": {"z": z}, "signal": "sin(5*t)^3"} for z in (-0.2, 0.2)
        ]
        self.same(case, {"z": "pmc"}, 1e-6)
        case["boundaries"] = {"default": "pml"} | dict.fromkeys(SIDES, "pec")
        self.same(case | {"time": STEPS | {"end": 2, "scheme": "auto"}}, {"z": "pmc"}, 1e-6)

    def test_maps_by_both_solvers(self):
        from vtkmodules.util.numpy_support import vtk_to_numpy
        from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

        def moments(case):
            self.call("run", case, "--overwrite", sound=False)
            reader = vtkXMLUnstructuredGridReader()
            reader.SetFileName(str(self.out / "map_0000.vtu"))
            reader.Update()
            grid = reader.GetOutput()
            weights, data = (
                np.exp(vtk_to_numpy(grid.GetPoints().GetData()) @ [1, 2, 0]),
                grid.GetPointData(),
            )
            return np.hstack(
                [weights @ vtk_to_numpy(data.GetArray(k)) for k in range(data.GetNumberOfArrays())]
            )

        case = {"physics": "maxwell-hz", "mesh": self.write_mesh(), "degree": 3}
        case |= {"frequencies": [0.4], "maps": {"frequencies": [0.4]}}
        case["materials"] = {"default": {"epsilon": {"conductivity": 2}}}
        case["sources"] = [{"field": "Ey", "point": [0, 0], "signal": "pulse"}]
        for solver in "time", "frequency":
            whole = moments(case | {"solver": solver})
            part = moments(case | {"solver": solver, "symmetry": {"x": "pmc", "y": "pec"}})
            self.near(part, whole, 1e-3 * np.max(np.abs(whole)))

    def test_restart_with_levels(self):
        case = open_box("acoustic", symmetry={"x": "hard", "y": "hard"}, accuracy=1e-2)
        case |= {
            "sources": list(with_images("vx", [0.3, 0.1], (0, 0))),
            "output": {"checkpoint": 0.5},
        }
        self.call("run", case | {"time": {"end": 1, "step": 0.0625, "scheme": "auto"}}, sound=False)
        case["time"] = {"end": 2, "step": 0.0625, "scheme": "auto"}
        tables = []
        for option in "--restart", "--overwrite":
            self.call("run", case, option, sound=False)
            tables.append((self.out / "probes.csv").read_text())
        self.assertEqual(*tables)

    def test_bloch_walls_and_initial_data(self):
        case = {"physics": "acoustic", "mesh": self.write_mesh(), "degree": 3, "probes": PROBES}
        case |= {"time": STEPS, "bloch": [0, 0.9]}
        case |= {"boundaries": {"default": "periodic"}, "initial": {"p": "exp(-9*x^2 - 9*y^2 + y)"}}
        case["sources"] = [{"field": "vy", "point": [0, 0.95], "signal": "sin(5*t)^3"}]
        self.same(case, {"x": "hard"})


class Devices(Compared):
    def test_muffler_by_both_solvers(self):
        for solver in "time", "frequency":
            case = chamber(solver=solver, accuracy=1e-3)
            self.agree(case, {"y": "hard"}, ["s"], 1e-3)

    def test_round_chamber_between_two_sources(self):
        case = open_box("acoustic", revolve={"m": 2}, solver="time", emission=True)
        case["geometry"] = case["geometry"] | {"box": [[-1, 0], [1, 1]]}
        case["probes"] = {"a": [-0.7, 0.7]}
        case["sources"] = [
            {"field": "p", "point": [x, 0.3], "signal": "pulse"} for x in (-0.4, 0.4)
        ]
        self.agree(case, {"x": "hard"}, ["probe_spectra", "emission"], 1e-3)

    def test_splitter(self):
        arms = [[[-9, 0], [-1, 0], [1, y], [9, y]] for y in (-0.6, 0.6)]
        shapes = [{"group": "core", "path": {"points": arm, "width": 0.3}} for arm in arms]
        ports = {"in": {"line": [[-1.5, -1], [-1.5, 1]], "into": "+x"}}
        for name, y in ("up", 1), ("down", -1):
            ports[name] = {"line": [[1.5, 0.02 * y], [1.5, 1.5 * y]], "into": "-x"}
        case = GUIDE | {"geometry": {"box": [[-2, -1.5], [2, 1.5]], "shapes": shapes}}
        case |= {"ports": ports, "excite": ["in"], "accuracy": 1e-2}
        part = self.agree(case, {"y": "pec"}, ["s"], 1e-2)
        self.near(amplitude(part, "up,in"), amplitude(part, "down,in"), 1e-6)

    def test_dipole_with_flux_and_far_field(self):
        case = open_box("maxwell-hz", solver="time", emission=True, far_field=12)
        case["sources"] = [{"field": "Ey", "point": [0, 0], "signal": "pulse"}]
        case["fluxes"] = {"out": {"box": [[-0.8, -0.7], [0.3, 0.4]]}}
        keys = ["probe_spectra", "fluxes", "emission", "radiation"]
        self.agree(case, {"x": "pmc", "y": "pec"}, keys, 1e-3)

    def test_grating_with_films(self):
        films = [{"group": "film", "rectangle": [[x, -0.5], [x + 0.001, 0.5]]} for x in (-0.3, 0.3)]
        case = open_box("maxwell-hz", scattering={"direction": "+x"}, probes={})
        case["geometry"] = {"box": [[-1, -0.3], [1, 0.3]], "shapes": [*films, disk("rod", 0.2)]}
        case["materials"]["film"] = {"epsilon": {"conductivity": 500}}
        case["boundaries"] = {"default": "pml", "top": "periodic", "bottom": "periodic"}
        self.agree(case, {"y": "pec"}, ["scattering"], 1e-3)

    def test_modes_of_a_box(self):
        case = {
            "physics": "maxwell",
            "frequencies": [0.7],
            "geometry": {"box": [[0, 0, 0], [1, 0.7, 1.2]]},
        }
        found = self.call("eigs", case | {"symmetry": {"x": "pmc", "z": "pmc"}}, "--count=1")
        self.near(found["frequencies"], [np.hypot(1, 1 / 1.2) / 2], 1e-3)

    def test_scattering(self):
        case = open_box("maxwell-ez", scattering={"direction": "+x", "far_field": 12})
        self.agree(case, {"y": "pmc"}, ["scattering", "probe_spectra"], 1e-3)


if __name__ == "__main__":
    unittest.main()
