"""What is read off a run for a unit signal, against closed forms and to the default accuracy."""

import unittest
from math import pi

import numpy as np
from driver import Driver, both_solvers, complex_list, disk
from layered import medium, row
from planar import Surface
from scipy.special import h1vp, hankel1, j0, jv, jvp

ACCURACY = 1e-3


def line_current(physics="maxwell-ez", field="Ez", **more):
    return {
        "physics": physics,
        "frequencies": [0.8, 1, 1.2],
        "geometry": {"box": [[-0.6, -0.6], [0.6, 0.6]]},
        "boundaries": {"default": "pml"},
        "sources": [{"field": field, "point": [0.03, 0.02], "signal": "pulse"}],
    } | more


def over_ground(physics, field, ground, height=0.15, **more):
    """A source over a substrate, which fills y < 0."""
    return line_current(physics, field, materials={"ground": ground}) | {
        "geometry": {
            "box": [[-0.5, -0.3], [0.5, 0.5]],
            "shapes": [{"group": "ground", "rectangle": [[-9, -9], [9, 0]]}],
        },
        "sources": [{"field": field, "point": [0.03, height], "signal": "pulse"}],
        **more,
    }


class Probes(Driver):
    @both_solvers
    def test_field_of_a_line_current(self):
        case = line_current(probes={"near": [0.13, 0.02], "far": [0.43, 0.32]})
        omega = 2 * pi * np.array(case["frequencies"])
        for signal in "pulse", "exp(-((t - 2) / 0.4)^2) * sin(6 * (t - 2))":
            case["sources"][0]["signal"] = signal
            found = self.call("run", case)["probe_spectra"]
            for name, r in ("near", 0.1), ("far", 0.5):
                exact = -omega / 4 * hankel1(0, omega * r)
                self.near(complex_list(found[f"{name}.Ez"]), exact, ACCURACY, relative=True)
            turning = 1j * omega / 4 * hankel1(1, omega * 0.5)
            self.near(complex_list(found["far.Hy"]), 0.8 * turning, ACCURACY, relative=True)

    def test_resonances_end_by_themselves(self):
        case = row("maxwell-ez", 0.05, 1.3, [("slab", -0.25, 0.25)], {"slab": {"index": 6}})
        del case["scattering"]
        signal = "exp(-((t - 3) / 0.7)^2) * sin(5 * (t - 3))"
        case |= {
            "mesh": {"size": 0.05},
            "pml": {"thickness": 0.8},
            "sources": [{"field": "Ez", "point": [0, 0.22], "signal": signal}],
            "probes": {"a": [0, -0.24]},
            "resonances": {"probe": "a", "from": 0.6, "to": 1.1},
            "time": {"end": "auto"},
        }
        found, orders = self.call("run", case)["resonances"], np.array([4, 5, 6])
        self.near([r["frequency"] for r in found], orders / 6, ACCURACY, relative=True)
        self.near([r["q"] for r in found], orders * pi / (2 * np.log(1.4)), 0.01, relative=True)

    @both_solvers
    def test_level_of_sound(self):
        case = line_current("acoustic", "p", probes={"ear": [0.43, 0.32]})
        case |= {
            "frequencies": [250, 400],
            "materials": {"default": {"density": 1.2, "speed": 343}},
        }
        omega = 2 * pi * np.array(case["frequencies"])
        exact = abs(1.2 * omega / 4 * hankel1(0, omega / 343 * 0.5))
        found = self.call("run", case)["probe_spectra"]["ear.p"]["level"]
        self.near(found, 20 * np.log10(exact / 2**0.5 / 20e-6), 8.7 * ACCURACY)

    @both_solvers
    def test_unit_plane_wave(self):
        case = line_current(probes={"a": [0.2, -0.1]}, scattering={"direction": 30})
        del case["sources"]
        phase = 2 * pi * np.array(case["frequencies"]) * (0.2 * 0.75**0.5 - 0.05)
        found = self.call("run", case)["probe_spectra"]["a.Ez"]
        self.near(complex_list(found), np.exp(1j * phase), ACCURACY)


class Emission(Driver):
    @both_solvers
    def test_power_in_a_uniform_medium(self):
        for physics, field, factor in ("maxwell-ez", "Ez", 1), ("maxwell-hz", "Ey", 0.5):
            case = line_current(
                physics, field, emission=True, materials={"default": {"index": 1.5}}
            )
            case["sources"][0]["profile"] = 3
            found = self.call("run", case)["emission"]
            exact = 9 * factor * 2 * pi * np.array(case["frequencies"]) / 8
            self.near(found["power"], exact, ACCURACY, relative=True)
            self.near(found["purcell"], 1, ACCURACY)

    @both_solvers
    def test_dipole_over_a_substrate(self):
        for physics, field in ("maxwell-ez", "Ez"), ("maxwell-hz", "Ex"), ("maxwell-hz", "Ey"):
            case = over_ground(physics, field, {"epsilon": 4}, emission=True)
            surfaces = [Surface(f, [(1, 1), medium(physics, 4)]) for f in case["frequencies"]]
            exact = [surface.purcell(field[1], 0.15) for surface in surfaces]
            self.near(self.call("run", case)["emission"]["purcell"], exact, ACCURACY, relative=True)

    def test_dipole_over_a_metal(self):
        """`auto` must not take steps, which would damp the metal in the PML."""
        self.solver = "auto"
        metal = {"base": 1, "drude": [{"strength": 1, "frequency": 3, "damping": 0.05}]}
        case = over_ground("maxwell-hz", "Ey", {"epsilon": metal}, emission=True)
        case["frequencies"] = np.linspace(0.3, 1.5, 5).tolist()
        exact = [
            Surface(f, [(1, 1), medium("maxwell-hz", 1 - 9 / f / (f + 0.05j))]).purcell("y", 0.15)
            for f in case["frequencies"]
        ]
        self.near(self.call("run", case)["emission"]["purcell"], exact, ACCURACY, relative=True)

    @both_solvers
    def test_dipole_beside_a_metal_rod(self):
        metal = {"base": 1, "drude": [{"strength": 1, "frequency": 2, "damping": 0.2}]}
        case = line_current(
            "maxwell-hz", "Ex", emission=True, materials={"rod": {"epsilon": metal}}
        )
        case["geometry"]["shapes"] = [disk("rod", 0.1, (-0.09, 0.02))]
        f, m = np.array(case["frequencies"]), np.arange(1, 50)[:, None]
        z, index = 0.2 * pi * f, np.sqrt(1 - 4 / (f * (f + 0.2j)))
        slope = jvp(m, index * z) / jv(m, index * z) / index
        echoes = -(jvp(m, z) - slope * jv(m, z)) / (h1vp(m, z) - slope * hankel1(m, z))
        exact = 1 + 4 * np.sum(echoes * (m * hankel1(m, 1.2 * z) / (1.2 * z)) ** 2, 0).real
        self.near(self.call("run", case)["emission"]["purcell"], exact, ACCURACY, relative=True)

    def test_refusals_of_emission(self):
        lossy = {"default": {"epsilon": {"base": 1, "conductivity": 1}}}
        case = line_current("maxwell-hz", "Ex", emission=True)
        self.refuse("run", case | {"materials": lossy}, "infinite power")
        self.refuse("run", case | {"sources": []}, "add one")
        other = {"field": "Hz", "point": [0, 0], "signal": "sin(t)"}
        self.refuse("run", case | {"sources": [*case["sources"], other]}, "the same 'signal'")


class FarFields(Driver):
    @both_solvers
    def test_far_field_of_a_dipole(self):
        found = self.call("run", line_current("maxwell-hz", "Ex", far_field=24))["radiation"]
        shape = np.sin(np.radians(found["angle"])) ** 2 / pi
        power = 2 * pi * np.array(found["frequency"])[:, None] / 16
        self.near(found["far_field"] / power * pi, shape * pi, ACCURACY)

    @both_solvers
    def test_far_field_over_a_wall(self):
        for wall, image in ("pec", -1), ("pmc", 1):
            case = line_current(far_field=24, emission=True)
            case["boundaries"]["bottom"] = wall
            result = self.call("run", case)
            found, omega = result["radiation"], 2 * pi * np.array(case["frequencies"])[:, None]
            rise = np.sin(np.radians(found["angle"]))
            exact = abs(1 + image * np.exp(2j * omega * 0.62 * rise)) ** 2 * (rise > -1e-9)
            self.near(found["far_field"] / (omega / 16 / pi) / 4, exact / 4, ACCURACY)
            self.near(result["emission"]["purcell"], 1 + image * j0(1.24 * omega[:, 0]), ACCURACY)


class Peaks(Driver):
    @both_solvers
    def test_poles_of_a_slab(self):
        index, thickness = 6, 0.5
        case = row("maxwell-ez", 0.05, 1.3, [("slab", -0.25, 0.25)], {"slab": {"index": index}})
        del case["scattering"]
        case["frequencies"] = {"from": 0.6, "to": 1.1, "count": 101}
        case["ports"] = {
            name: {"line": [[-0.025, y], [0.025, y]], "into": into}
            for name, y, into in (("a", 0.45, "-y"), ("b", -0.45, "+y"))
        }
        peaks, orders = self.call("run", case)["peaks"]["b,a"], np.array([4, 5, 6])
        spacing = 1 / (2 * index * thickness)
        self.near([p["frequency"] for p in peaks], orders * spacing, ACCURACY, relative=True)
        self.near([p["spacing"] for p in peaks[:-1]], spacing, ACCURACY, relative=True)
        exact = orders * pi / (2 * np.log((index + 1) / (index - 1)))
        self.near([p["q"] for p in peaks], exact, 10 * ACCURACY, relative=True)


class Boxes(Driver):
    def mean_powers(self, case):
        self.call("run", case)
        table = np.genfromtxt(self.out / "fluxes.csv", delimiter=",", names=True)
        return {name: table[name] / (2 * table["source1spectrum"]) for name in case["fluxes"]}

    @both_solvers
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

    @both_solvers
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
