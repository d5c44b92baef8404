"""Three dimensions in closed boxes, against closed forms and transfer matrices."""

import json
import unittest
from math import pi

import numpy as np
from driver import ROOT, Driver, complex_list
from scipy.optimize import brentq

BOX = [[0, 0, 0], [1, 0.8, 0.6]]
SILICON, OXIDE = {"index": 3.48}, {"index": 1.444}
EMPTY = [25.2908613, 37.2851722, 42.8368247, 52.7064291, 52.7064291]
PLAIN = {"scheme": "plain"}


def box(*shapes, physics="maxwell", **more):
    return {
        "physics": physics,
        "degree": 3,
        "mesh": {"size": 0.55, "z_size": 0.4, "z_degree": 5},
        "geometry": {"box": BOX, "shapes": shapes},
        "output": {"formats": []},
    } | more


def sized(case, size=0.55, z_size=0.4, z_degree=5):
    return case | {"mesh": {"size": size, "z_size": z_size, "z_degree": z_degree}}


def cylinder(*shapes, **more):
    disk = {"centre": [0, 0], "radius": 1}
    outside = {"hole": "wall", "ring": disk | {"radius": 2, "width": 2}}
    case = box(geometry={"box": [[-1.1, -1.1, 0], [1.1, 1.1, 1]], "shapes": [*shapes, outside]})
    return sized(case, z_size=1, z_degree=6) | more


def standing_light():
    """The mode (1, 1, 1) of the box, with all six components."""
    constants = {"a": "pi", "b": "pi/0.8", "c": "pi/0.6", "w": "sqrt(a^2+b^2+c^2)"}
    constants |= {"A": 1, "B": 0.5, "C": "-(A*a+B*b)/c"}
    return constants, {
        "Ex": "A*cos(a*x)*sin(b*y)*sin(c*z)*cos(w*t+1)",
        "Ey": "B*sin(a*x)*cos(b*y)*sin(c*z)*cos(w*t+1)",
        "Ez": "C*sin(a*x)*sin(b*y)*cos(c*z)*cos(w*t+1)",
        "Hx": "(B*c-C*b)/w*sin(a*x)*cos(b*y)*cos(c*z)*sin(w*t+1)",
        "Hy": "(C*a-A*c)/w*cos(a*x)*sin(b*y)*cos(c*z)*sin(w*t+1)",
        "Hz": "(A*b-B*a)/w*cos(a*x)*cos(b*y)*sin(c*z)*sin(w*t+1)",
    }


def standing_sound():
    return {"a": "pi", "b": "pi/0.8", "c": "pi/0.6", "w": "sqrt(a^2+b^2+c^2)"}, {
        "p": "cos(a*x)*cos(b*y)*cos(c*z)*cos(w*t+1)",
        "vx": "a/w*sin(a*x)*cos(b*y)*cos(c*z)*sin(w*t+1)",
        "vy": "b/w*cos(a*x)*sin(b*y)*cos(c*z)*sin(w*t+1)",
        "vz": "c/w*cos(a*x)*cos(b*y)*sin(c*z)*sin(w*t+1)",
    }


def standing(physics, **more):
    constants, fields = standing_sound() if physics == "acoustic" else standing_light()
    rename = str.maketrans({"A": "ex", "B": "ey", "C": "ez"})
    constants = {k.translate(rename): str(v).translate(rename) for k, v in constants.items()}
    exact = {k: v.translate(rename) for k, v in fields.items()}
    initial = {k: v.replace("w*t+", "") for k, v in exact.items()}
    return box(physics=physics, constants=constants, initial=initial, exact=exact) | more


class Cavities(Driver):
    def squares(self, case, count):
        return self.call("eigs", case, f"--count={count}", sound=False)["eigenvalues"]

    def holds(self, case, expected, tolerance):
        self.near(self.squares(case, len(expected)), expected, tolerance, relative=True)

    def test_empty_box(self):
        self.holds(box(), EMPTY, 5e-6)
        expected = [17.8886580, 29.8829689, 37.6278668, 45.3042258, 45.3042258]
        self.holds(sized(box(boundaries={"left": "pmc"}), 0.4), expected, 5e-6)

    def test_silicon_under_oxide(self):
        case = box({"group": "core", "z": [0, 0.22]}, materials={"default": OXIDE, "core": SILICON})
        self.holds(case, [4.9242053, 6.4935241, 7.2654782, 7.8475315], 3e-5)
        case["boundaries"] = {"floor": "pmc"}
        self.holds(case, [1.8185043, 2.3862524, 3.3661720, 4.7267864], 3e-6)

    def test_cylinders(self):
        self.holds(cylinder(), [5.7831860, *2 * [13.2595621], *2 * [14.6819706]], 2e-5)
        rod = {"group": "rod", "disk": {"centre": [0, 0], "radius": 0.5}}
        case = cylinder(rod, materials={"default": OXIDE, "rod": SILICON})
        self.holds(case, [0.6431050, *2 * [2.0957493], *2 * [2.1087744], 3.2377314], 4e-6)

    def test_two_fluids(self):
        heavy = {"heavy": {"density": 4, "compressibility": 0.5}}
        case = box({"group": "heavy", "z": [0.22, 9]}, physics="acoustic", materials=heavy)
        self.near(self.squares(case, 4), [0, 7.2106846, 10.9425608, 12.6616953], 5e-6)

    def test_orders_in_the_plane_and_along_z(self):
        for physics, mode, exact in (("maxwell", 1, 37.2851722), ("acoustic", 4, (pi / 0.6) ** 2)):
            for degree in (1, 2):
                cases = [sized(box(physics=physics), 0.55, 0.6 / n, degree) for n in (4, 8)]
                errors = [abs(self.squares(case, mode + 1)[mode] - exact) for case in cases]
                self.near(np.log2(errors[0] / errors[1]), 2 * degree, 0.35)
        for degree in (1, 2, 3):
            cases = [sized(box(degree=degree), size, 9, 1) for size in (0.4, 0.13)]
            results = [self.call("eigs", case, "--count=3", sound=False) for case in cases]
            exact = pi**2 * (1 + 1 / 0.64)
            errors = [min(abs(np.subtract(r["eigenvalues"], exact))) for r in results]
            ratio = results[1]["triangles"] / results[0]["triangles"]
            order = 2 * np.log(errors[0] / errors[1]) / np.log(ratio)
            self.assertGreater(order, 2 * degree - 0.6)

    def test_no_spurious_mode(self):
        m, n, p = np.mgrid[:5, :5, :5]
        squares = pi**2 * (m**2 + (n / 0.8) ** 2 + (p / 0.6) ** 2)
        counts = np.clip((m > 0) * 1 + (n > 0) + (p > 0) - 1, 0, 2)
        expected = np.sort(np.repeat(squares.ravel(), counts.ravel()))[:16]
        self.holds(sized(box(degree=2), 0.3, 0.3, 3), expected, 4e-3)

    def test_blocks_are_walls(self):
        """The box is larger, and blocks fill the rest of it."""
        blocks = [
            {"hole": "metal", "z": [0.6, 9]},
            {"hole": "metal", "rectangle": [[1, -9], [9, 9]], "z": [-9, 0.7]},
        ]
        geometry = {"box": [[0, 0, 0], [1.4, 0.8, 0.9]], "shapes": blocks}
        self.holds(box(geometry=geometry, boundaries={"metal": "pec"}), EMPTY, 1e-5)
        found = self.squares(box(geometry=geometry, physics="acoustic"), 5)
        self.near(found, pi**2 * np.array([0, 1, 1 / 0.64, 1 + 1 / 0.64, 1 / 0.36]), 1e-4)

    def test_tensors_and_formulas(self):
        """Ez alone fills the first mode, and in the second case so does a function of z."""
        case = box(materials={"default": {"epsilon": {"xx": 1, "yy": 1.1, "zz": 2}}})
        self.holds(case, [EMPTY[0] / 2], 5e-6)
        fluid = {"default": {"density": "exp(2*z)", "speed": 1}}
        found = self.squares(box(physics="acoustic", materials=fluid), 5)
        self.near(found[4], (pi / 0.6) ** 2 + 1, 1e-5, relative=True)

    def test_layers_follow_a_formula(self):
        def found(formula, **more):
            case = box(materials={"default": {"epsilon": formula}}, frequencies=[0.35]) | more
            case["mesh"] = more.get("mesh", {"size": 0.55})
            return self.call("eigs", case, "--count=1", sound=False)

        step = found("z < 0.22 ? 3.48^2 : 1.444^2")
        self.near(step["eigenvalues"], [4.9242053], 1e-3, relative=True)
        bump, fine = "2 + 10 * exp(-((z - 0.2) / 0.03)^2)", {"size": 0.55, "z_size": 0.03}
        expected = found(bump, degree=2, mesh=fine)["eigenvalues"]
        self.near(found(bump, degree=2)["eigenvalues"], expected, 1e-3, relative=True)
        self.assertIn("slanted", str(found("z < 0.2 + x / 4 ? 2 : 1", degree=2)["warnings"]))

    def test_extruded_mesh_file(self):
        case = box(mesh={"file": str(ROOT / "meshes/square.geo"), "size": 0.5})
        case["mesh"] |= {"z": [0, 0.6], "z_size": 0.3, "z_degree": 4}
        del case["geometry"]
        self.holds(case, pi**2 * np.array([2, 1 + 1 / 0.36, 1 + 1 / 0.36]), 1e-5)

    def test_bands_between_plates(self):
        path = {"path": [[0, 0], [2, 1]], "points": 3, "count": 4}
        case = box(geometry={"lattice": [[1, 0], [0, 0.8]], "z": [0, 0.6]}, bands=path)
        bands = self.call("bands", sized(case, 0.4, 0.6, 6), sound=False)["bands"]
        for point, k in enumerate(np.outer([0, 0.5, 1], [2, 1])):
            waves = [(k[0] + 2 * pi * m, k[1], 0) for m in (-1, 0, 1)] + 2 * [(*k, pi / 0.6)]
            expected = np.sort(np.linalg.norm(waves, axis=1))[:4] / (2 * pi)
            self.near(bands["frequencies"][point], expected, 2e-5)
            self.near(bands["group_velocity"][point][0], 1, 1e-3)


class Runs(Driver):
    def test_standing_waves(self):
        for physics in ("maxwell", "acoustic"):
            for time in ({"end": 2}, {"end": 2, "step": 0.001} | PLAIN):
                case = sized(standing(physics, time=time, degree=4), 0.3, 0.3, 5)
                self.near(list(self.call("run", case)["error"].values()), 0, 2e-4)

    def test_energy_is_conserved(self):
        shapes = [
            {"group": "rod", "disk": {"centre": [0.4, 0.4], "radius": 0.2}, "z": [0.1, 0.4]},
            {"hole": "block", "rectangle": [[0.7, 0], [1, 0.3]], "z": [0, 0.4]},
        ]
        for physics, weight in (("maxwell", "epsilon"), ("acoustic", "density")):
            case = standing(physics, time={"end": 3} | PLAIN, degree=2)
            case |= {"materials": {"rod": {weight: "3 + z"}}, "exact": {}}
            case["geometry"] = {"box": BOX, "shapes": shapes}
            energy = self.call("run", sized(case, z_degree=2), sound=False)["energy"]
            self.near(energy["final"], energy["initial"], 1e-12, relative=True)

    def test_without_z_it_is_the_plane(self):
        rod = {"group": "rod", "disk": {"centre": [0.4, 0.4], "radius": 0.2}}
        lossy = {"base": 3, "conductivity": 1, "lorentz": {"strength": 1, "frequency": 1}}
        for flat, solid, field, lid in (
            ("maxwell-hz", "maxwell", "Hz", "pmc"),
            ("acoustic", "acoustic", "p", "hard"),
        ):
            weight = "density" if flat == "acoustic" else "epsilon"
            common = {
                "materials": {"rod": {weight: lossy}},
                "initial": {field: "exp(-20*((x-0.7)^2+(y-0.5)^2))"},
                "time": {"end": 1, "step": 0.002} | PLAIN,
            }
            plane = box(physics=flat, geometry={"box": [[0, 0], [1, 0.8]], "shapes": [rod]})
            plane |= common | {"mesh": {"size": 0.3}, "probes": {"a": [0.3, 0.35]}}
            plane["boundaries"] = {"right": "matched"}
            case = sized(box(rod, physics=solid), 0.3, 0.3, 2) | common
            case["boundaries"] = {"right": "matched", "floor": lid, "ceiling": lid}
            case["probes"] = {"a": [0.3, 0.35, 0.2]}
            expected = self.call("run", plane, sound=False)["probes"]["a"]
            found = self.call("run", case, sound=False)["probes"]["a"]
            self.near([found[name] for name in expected], list(expected.values()), 1e-11)

    def test_decay_in_lossy_media(self):
        """Each mode of a box that is filled evenly has ω² ε(ω) = k²."""
        pole = {"strength": 0.8, "frequency": 1.5, "damping": 0.05}
        medium = {"base": 1.2, "conductivity": 0.05, "lorentz": pole}
        omega = 3 + 0j
        for _ in range(100):
            line = 0.8 * 1.5**2 / (1.5**2 - (omega / 2 / pi) ** 2 - 0.05j * omega / 2 / pi)
            omega = np.sqrt(EMPTY[0] / (1.2 + 0.05j / omega + line))
        for weight in ("epsilon", "mu"):
            case = self.ringing("Ez", [0.4, 0.6], materials={"default": {weight: medium}})
            found = self.call("run", case, sound=False)["resonances"][0]
            self.near(found["frequency"], omega.real / (2 * pi), 1e-4, relative=True)
            self.near(found["q"], -omega.real / (2 * omega.imag), 2e-3, relative=True)

    def ringing(self, field, band, **more):
        return {
            "physics": "acoustic" if field == "p" else "maxwell",
            "frequencies": {"from": band[0], "to": band[1], "count": 3},
            "geometry": {"box": BOX},
            "sources": [{"field": field, "point": [0.3, 0.45, 0.13], "signal": "pulse"}],
            "probes": {"a": [0.62, 0.3, 0.5]},
            "resonances": {"probe": "a", "from": band[0], "to": band[1], "after": 25},
            "time": {"end": 45},
        } | more

    def test_impedance_on_each_face(self):
        """A duct of length L with the impedance 9 at one end rings at f = 1 / 2L, less ln(1.25)."""
        for face, length in (("left", 1), ("top", 0.8), ("floor", 0.6), ("ceiling", 0.6)):
            corner = [0.2, 0.2, 0.2]
            corner[{1: 0, 0.8: 1, 0.6: 2}[length]] = length
            band = [0.3 / length, 0.7 / length]
            case = self.ringing("p", band, boundaries={face: {"impedance": 9}})
            case |= {"geometry": {"box": [[0, 0, 0], corner]}, "mesh": {"z_size": 0.2}}
            case["sources"][0]["point"], case["probes"]["a"] = [0.1] * 3, [0.15] * 3
            found = self.call("run", case, sound=False)["resonances"][0]
            self.near(found["frequency"], 0.5 / length, 1e-3, relative=True)
            self.near(found["q"], pi / np.log(1.25), 1e-3, relative=True)

    def test_a_thin_film_is_a_sheet(self):
        """Between plates, a film of ε t = 0.05 at z = 0.2 lowers the mode of Ey alone."""
        film = {"group": "film", "z": [0.2, 0.20001]}
        case = self.ringing("Ey", [0.7, 0.95], materials={"film": {"epsilon": 5001}})
        case |= {"geometry": {"box": [[0, 0, 0], [1, 0.2, 0.6]], "shapes": [film]}}
        case["sources"][0]["point"][1] = case["probes"]["a"][1] = 0.1
        case["mesh"] = {"size": 0.3, "z_size": 0.2}
        result = self.call("run", case, sound=False)

        def mismatch(omega):
            k = np.sqrt(omega**2 - pi**2)
            return k / np.tan(0.2 * k) + k / np.tan(0.4 * k) - 0.05 * omega**2

        expected = brentq(mismatch, 4, 6.2) / (2 * pi)
        self.near(result["resonances"][0]["frequency"], expected, 1e-3, relative=True)
        self.assertGreater(min(np.diff(result["heights"])), 0.01)


class Cases(Driver):
    def test_cube(self):
        """A wider pulse on a coarser mesh. r p(r, t) is the sum of two waves on a line."""
        wide = "exp(-7^2 * ((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2))"
        case = {"mesh": {"size": 0.125, "z_size": 0.08}, "initial": {"p": wide}, "output": None}
        sets = [f"--set={key}={json.dumps(value)}" for key, value in case.items()]
        result = self.call("run", ROOT / "cases/cube.yaml", *sets, "--set=time.end=0.2")
        r = np.linalg.norm([0.2, 0.1, 0.1])
        expected = sum(s * np.exp(-((7 * s) ** 2)) for s in (r - 0.2, r + 0.2)) / (2 * r)
        self.near(result["probes"]["aside"]["p"], expected, 1e-3)

    def test_forecast(self):
        half = self.start("info", "cases/add-drop-3d.yaml")
        self.assertIn("its own image across x, y.", half.stderr)
        self.assertIn("precision: single", half.stderr)
        sets = "--set=symmetry=", "--set=precision=single"
        whole = self.start("info", "cases/add-drop-3d.yaml", *sets)
        self.assertIn("its own image across x, y, z.", whole.stderr)
        self.assertNotIn("precision: single", whole.stderr)
        seconds = [json.loads(done.stdout)["estimated_seconds"] for done in (half, whole)]
        self.near(seconds[1] / seconds[0], 2 / 1.8, 0.4)

    def test_room(self):
        """The table moves the empty room's first mode by little."""
        found = self.call("run", ROOT / "cases/room-3d.yaml", sound=False)["resonances"]
        self.near(found[0]["frequency"], 343 / 8, 1e-2, relative=True)

    def test_puck(self):
        """Its first mode hardly reaches the corners, so a round box of the same area has it too."""
        square = self.call("eigs", ROOT / "cases/puck.yaml", "--count=1", sound=False)
        shapes = [
            {"group": "support", "rectangle": [[0, 0], [4, 5]]},
            {"group": "puck", "rectangle": [[4, 0], [9, 5]]},
        ]
        round_box = {
            "physics": "maxwell",
            "revolve": {"m": 0},
            "mesh": {"size": 2},
            "geometry": {"box": [[0, 0], [14, 20 / np.sqrt(pi)]], "shapes": shapes},
            "materials": {"support": {"epsilon": 2.1}, "puck": {"epsilon": 36}},
        }
        expected = self.call("eigs", round_box, "--count=1", sound=False)["eigenvalues"]
        self.near(square["eigenvalues"], expected, 2e-2, relative=True)


class OpenBoxes(Driver):
    def test_point_sources(self):
        """The power, the flux out of a box and the field nearby, against the Green's functions."""
        fluid, band, gap = (
            {"density": 1.5, "speed": 0.8},
            np.array([0.2, 0.3, 0.4]),
            [0.3, 0.2, 0.2],
        )
        for physics, field, material, speed, weight in (
            ("maxwell", "Ez", OXIDE, 1 / 1.444, 1),
            ("maxwell", "Hx", OXIDE, 1 / 1.444, 1.444**2),
            ("acoustic", "p", fluid, 0.8, 1.5),
        ):
            case = {
                "physics": physics,
                "frequencies": list(band),
                "geometry": {"box": [[-0.5, -0.5, -0.5], [0.5, 0.5, 0.5]]},
                "materials": {"default": material},
                "boundaries": {"default": "pml"},
                "sources": [{"field": field, "point": [0.02, 0.01, 0.03], "signal": "pulse"}],
                "emission": True,
                "probes": {"a": list(np.add(gap, [0.02, 0.01, 0.03]))},
                "fluxes": {"out": {"box": [[-0.4, -0.4, -0.4], [0.4, 0.4, 0.4]]}},
                "accuracy": 1e-2,
            }
            result, omega, reach = self.call("run", case), 2 * pi * band, np.linalg.norm(gap)
            x, along = omega / speed * reach, (gap[2 if field == "Ez" else 0] / reach) ** 2
            green = 1j * omega * weight * np.exp(1j * x) / (4 * pi * reach)
            size = abs(green) * (1 if field == "p" else 1 + x**-2)  # of the whole field
            green *= -1 if field == "p" else 1 + 1j / x - x**-2 - along * (1 + 3j / x - 3 / x**2)
            found = complex_list(result["probe_spectra"][f"a.{field}"])
            self.near((found - green) / size, 0, 1e-2)
            power = weight * omega**2 / speed / (8 * pi if field == "p" else 12 * pi)
            self.near(result["emission"]["power"], power, 1e-2, relative=True)
            self.near(result["emission"]["purcell"], 1, 1e-2)
            signal = np.loadtxt(self.out / "fluxes.csv", delimiter=",", skiprows=1)[:, -1]
            flux = result["fluxes"]["out"]["power"] / (2 * signal)
            self.near(flux, power, 1e-2, relative=True)

    def test_a_current_sheet_between_bloch_walls(self):
        """The sheet's Ey is -J ω / 2k_z, and it keeps that size on its way up."""
        case = {
            "physics": "maxwell",
            "frequencies": [0.9, 1, 1.1],
            "geometry": {"box": [[0, 0, -0.2], [0.3, 0.3, 0.6]]},
            "boundaries": {"default": "periodic", "floor": "pml", "ceiling": "pml"},
            "bloch": [1.5, 0],
            "sources": [{"field": "Ey", "plane": {"z": 0}, "signal": "pulse"}],
            "probes": {"a": [0.1, 0.2, 0.5]},
        }
        omega = 2 * pi * np.array(case["frequencies"])
        across = np.sqrt(omega**2 - 1.5**2)
        found = complex_list(self.call("run", case)["probe_spectra"]["a.Ey"])
        self.near(found, -omega / (2 * across) * np.exp(1j * (0.5 * across + 0.15)), 1e-3)


if __name__ == "__main__":
    unittest.main()
