"""Media and walls against closed forms and series: on the defaults, and with finer settings."""

import unittest
from math import cos, pi, sin

import numpy as np
from driver import Driver, both_solvers, complex_list, disk

FINE = {"accuracy": 1e-5, "degree": 5, "pml": {"thickness": 3, "reflection": 1e-10}}
METAL = {
    "base": 2,
    "drude": [{"strength": 1, "frequency": 1, "damping": 0.1}],
    "lorentz": [{"strength": 1.5, "frequency": 0.8, "damping": 0.2}],
}
FOAM = {
    "density": {"base": 1.5, "conductivity": 2},
    "compressibility": {"base": 1, "debye": [{"strength": 0.5, "time": 0.3}]},
}
CELL = {
    "geometry": {"lattice": [[1, 0], [0, 1]], "shapes": [disk("rod", 0.2)]},
    "mesh": {"size": 0.25},
    "materials": {"rod": {"epsilon": 8.9}},
    "boundaries": {"default": "periodic"},
}
ROUND = 'SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1};\n'


def slab(physics, material):
    return {
        "physics": physics,
        "frequencies": [0.4, 0.7, 1],
        "geometry": {
            "box": [[-1, 0], [1.3, 0.3]],
            "shapes": [{"group": "slab", "rectangle": [[0, -1], [0.3, 1]]}],
        },
        "materials": {"slab": material}
        | ({"default": {"density": 1, "speed": 1}} if physics == "acoustic" else {}),
        "boundaries": {"left": "pml", "right": "pml", "top": "periodic", "bottom": "periodic"},
        "scattering": {"direction": "+x"},
    }


class Media(Driver):
    def transmits(self, case, expected, fine):
        for more, tolerance in ({}, 1e-3), ({"precision": "single"}, 1e-3), (FINE, fine):
            with self.subTest(more):
                result = self.call("run", case | more)
                self.near(result["scattering"]["transmitted"], expected, tolerance)

    @both_solvers
    def test_conducting_slab(self):
        for physics in "maxwell-hz", "maxwell-ez":
            case = slab(physics, {"epsilon": {"base": 4, "conductivity": 2}})
            self.transmits(case, [0.4963635, 0.6529630, 0.6012178], 5e-5)

    @both_solvers
    def test_metal_slab(self):
        for physics in "maxwell-hz", "maxwell-ez":
            case = slab(physics, {"epsilon": METAL})
            self.transmits(case, [0.1674849, 0.0860491, 0.0251132], 1.3e-4)

    @both_solvers
    def test_slab_at_a_slant(self):
        case = slab("maxwell-hz", {"epsilon": METAL}) | {"bloch": [0, 1.2]}
        self.transmits(case, [0.1638101, 0.0863164, 0.0238547], 1.3e-4)

    @both_solvers
    def test_acoustic_slab(self):
        self.transmits(slab("acoustic", FOAM), [0.4737502, 0.4070738, 0.3753475], 7e-5)

    def test_row_of_rods(self):
        case = slab("maxwell-hz", {"epsilon": 8.9}) | {
            "geometry": {"box": [[-1.5, -0.5], [1.5, 0.5]], "shapes": [disk("slab", 0.2)]},
            "bloch": [0, 0.4 * pi],
        }
        for frequencies, powers in ([0.5, 0.65], [0.9947325, 0.3353905]), ([0.95], [0.4225287]):
            for more, tolerance in ({}, 1e-3), (FINE, 2e-6):
                result = self.call("run", case | more | {"frequencies": frequencies})["scattering"]
                self.near(result["transmitted"], powers, tolerance)
                self.near(np.add(result["transmitted"], result["reflected"]), 1, 1e-3)

    def test_rod_beside_a_source(self):
        def powers(material):
            sides = {
                "a": {"line": [[-0.3, -0.3], [0.3, -0.3]], "direction": "+y"},
                "b": {"line": [[-0.3, 0.3], [0.3, 0.3]], "direction": "-y"},
                "c": {"line": [[-0.3, -0.3], [-0.3, 0.3]], "direction": "+x"},
                "d": {"line": [[0.3, -0.3], [0.3, 0.3]], "direction": "-x"},
            }
            case = {
                "physics": "maxwell-hz",
                "frequencies": [0.6, 0.67, 0.7],
                "geometry": {"box": [[-1, -1], [1, 1]], "shapes": [disk("rod", 0.15)]},
                "materials": {"rod": {"epsilon": material}},
                "boundaries": {"default": "pml"},
                "sources": [{"field": "Hz", "point": [0.45 if material != 1 else 0, 0]}],
                "fluxes": sides,
                "time": {"end": "auto"},
            }
            case["sources"][0]["signal"] = "pulse"
            fluxes = self.call("run", case)["fluxes"]
            return sum(np.array(flux["power"]) for flux in fluxes.values())

        metal = {"base": 1, "drude": [{"strength": 1, "frequency": 1, "damping": 0.02}]}
        absorbed = -powers(metal) / powers(1)
        self.near(absorbed, [0.0596282, 0.2412920, 0.1605251], 5e-4, relative=True)

    def test_a_plasmon_leaves_through_the_pml(self):
        """Only steps damp the metal there, so the frequency domain has the right answer."""
        silver = {"base": 3.7, "drude": [{"strength": 1, "frequency": 7.4, "damping": 0.03}]}
        metal = {"group": "metal", "rectangle": [[-9, -9], [9, 0]]}
        case = {
            "physics": "maxwell-hz",
            "wavelengths": [0.38, 0.42, 0.5],
            "geometry": {"box": [[-0.4, -0.15], [0.4, 0.4]], "shapes": [metal]},
            "materials": {"default": {"index": 1.5}, "metal": {"epsilon": silver}},
            "boundaries": {"default": "pml"},
            "sources": [{"field": "Hz", "point": [0, 0.05], "signal": "pulse"}],
            "probes": {"a": [0.3, 0.02]},
        }
        stepped, right = (
            complex_list(self.call("run", case | keys)["probe_spectra"]["a.Hz"])
            for keys in ({"solver": "time", "precision": "single"}, {"solver": "frequency"})
        )
        self.near(stepped, right, 1e-3, relative=True)

    def test_tube_with_a_lining(self):
        case = {
            "physics": "acoustic",
            "geometry": {"box": [[0, 0], [1, 0.2]], "shapes": []},
            "mesh": {"size": 0.2},
            "materials": {"default": {"density": 1, "speed": 1}},
            "initial": {"p": "exp(-(x / 0.25)^2)"},
            "probes": {"end": [0.03, 0.1]},
            "resonances": {"probe": "end", "from": 0.2, "to": 1.7, "after": 1},
        }
        m = np.arange(1, 4)
        for wall, step, tolerances in (
            ({"absorption": 0.75}, {}, (1e-3, 1e-3)),
            ({"impedance": 3}, {"scheme": "plain", "step": 0.001}, (4e-6, 1e-3)),
        ):
            more = {"boundaries": {"default": "hard", "right": wall}, "time": {"end": 14} | step}
            rows = self.call("run", case | more)["resonances"]
            self.near([row["frequency"] for row in rows], m / 2, tolerances[0])
            self.near([row["q"] for row in rows], 4.532360 * m, tolerances[1], relative=True)

    def test_disk_with_an_impedance(self):
        (self.folder / "disk.geo").write_text(ROUND)
        case = {
            "physics": "maxwell-ez",
            "mesh": {"file": "disk.geo", "size": 0.4},
            "boundaries": {"default": {"impedance": 3}},
            "initial": {"Ez": "x * exp(-3 * (x^2 + y^2))"},
            "probes": {"a": [0.5, 0.1]},
            "resonances": {"probe": "a", "from": 0.1, "to": 0.5, "after": 2},
        }
        for step, tolerance in ({}, 1e-3), ({"scheme": "plain"}, 1.3e-5):
            result = self.call("run", case | {"time": {"end": 30} | step}, sound=False)
            row = result["resonances"][0]
            self.near(row["frequency"] * (1 - 0.5j / row["q"]), 0.2912154 - 0.0791825j, tolerance)

    def eigenvalues(self, case, expected, fine):
        for degree, tolerance in (4, 1e-3), (5, fine):
            more = {"degree": degree}
            count = len(expected) + (case["physics"] == "maxwell-hz")  # which has a constant mode
            found = self.call("eigs", case | more, f"--count={count}")["eigenvalues"]
            self.near(found[-len(expected) :], expected, tolerance, relative=True)

    @both_solvers
    def test_turned_tensor(self):
        c, s = cos(pi / 6), sin(pi / 6)
        corners = [[0, 0], [c, s], [c - 0.7 * s, s + 0.7 * c], [-0.7 * s, 0.7 * c]]
        script = "".join(f"Point({k + 1}) = {{{x}, {y}, 0}};" for k, (x, y) in enumerate(corners))
        script += "".join(f"Line({k + 1}) = {{{k + 1}, {(k + 1) % 4 + 1}}};" for k in range(4))
        (self.folder / "a.geo").write_text(
            script + "Curve Loop(1) = {1:4}; Plane Surface(1) = 1;\n"
        )
        tensor = {"xx": 2 * c * c + 5 * s * s, "xy": -3 * c * s, "yy": 2 * s * s + 5 * c * c}
        case = {
            "physics": "maxwell-hz",
            "mesh": {"file": "a.geo", "size": 0.2},
            "materials": {"default": {"epsilon": tensor}},
            "boundaries": {"default": "pec"},
        }
        self.eigenvalues(case, pi**2 * np.array([1 / 5, 4 / 5, 1 / 0.98]), 4e-9)

    def test_fish_eye(self):
        (self.folder / "disk.geo").write_text(ROUND)
        case = {
            "mesh": {"file": "disk.geo", "size": 0.25, "order": 5},
            "materials": {"default": {"epsilon": "4 / (1 + x^2 + y^2)^2"}},
            "boundaries": {"default": "pec"},
        }
        self.eigenvalues(case | {"physics": "maxwell-ez"}, [2, 6, 6, 12], 5e-9)
        twice = [1.58368288, 1.58368288, 5.25917480, 5.25917480]
        self.eigenvalues(case | {"physics": "maxwell-hz"}, [*twice, 6], 5e-9)

    def test_crystal(self):
        answers = {
            "maxwell-ez": [
                [0.27470591, 0.44251872, 0.63595309, 0.77223409],
                [0.32239467, 0.54883078, 0.54883078, 0.69358902],
                [0.21122380, 0.49822653],
            ],
            "maxwell-hz": [
                [0.41756724, 0.46167611, 0.70119412, 0.85496626],
                [0.54884316, 0.60189890, 0.60189890, 0.68115970],
                [0.28311592, 0.57950557],
            ],
        }
        path = [[pi, 0], [pi, pi], [0.6 * pi, 0.2 * pi]]
        for physics, rows in answers.items():
            case = CELL | {"physics": physics}
            bands = {"bands": {"path": path, "points": 2, "count": 4}}
            found = self.call("bands", case | bands)["bands"]
            self.near(found["k"], path, 1e-12)
            for row, expected in zip(found["frequencies"], rows, strict=True):
                self.near(row[: len(expected)], expected, 8e-8, relative=True)
            coarse = case | {"bloch": path[1], "degree": 2}
            squares = self.call("eigs", coarse, "--count=4")["eigenvalues"]
            self.near(np.sqrt(squares) / (2 * pi), rows[1], 1e-3, relative=True)

    def test_empty_hexagonal_lattice(self):
        lattice = np.array([[1, 0], [0.5, 0.75**0.5]])
        case = CELL | {
            "physics": "maxwell-hz",
            "geometry": {"lattice": lattice.tolist(), "shapes": []},
            "materials": {},
            "bands": {"path": [[0, 0], [1.3, 0.4]], "points": 3, "count": 5},
        }
        found = self.call("bands", case)["bands"]
        orders = np.array([(m, n) for m in range(-3, 4) for n in range(-3, 4)])
        for k, row in zip(found["k"], found["frequencies"], strict=True):
            waves = np.divide(k, 2 * pi) + orders @ np.linalg.inv(lattice).T
            self.near(row, np.sort(np.hypot(*waves.T))[:5], 1e-5)

    def test_examples(self):
        self.assertGreater(len(self.call("bands", "cases/crystal.yaml")["gaps"]), 0)
        self.assertGreater(max(self.call("run", "cases/plasmon.yaml")["scattering"]["absorbed"]), 0)
        rows = [
            self.call("run", "cases/lossy-ring.yaml", f"--set=constants.loss={loss}")["resonances"]
            for loss in (0, 1e-3, 2e-3)
        ]
        rates = np.array([1 / found[0]["q"] for found in rows])
        self.near(rates[2] - rates[0], 2 * (rates[1] - rates[0]), 1e-2, relative=True)
        self.assertTrue(0.8 < (rates[1] - rates[0]) / (2e-3 / 3.4) < 1.1)


unittest.main()
