"""Far fields over layers and walls, of ports and about an axis; and objects on a substrate."""

import unittest
from math import pi

import numpy as np
from driver import Driver, amplitude, both_solvers, complex_list, disk
from layered import medium
from planar import Surface
from scipy.integrate import quad
from scipy.special import j0

ACCURACY = 1e-3
FREQUENCIES = [0.9, 1.1]


def layers(physics, *shapes, **more):
    """Glass fills y < 0."""
    glass = {"group": "glass", "rectangle": [[-9, -9], [9, 0]]}
    return {
        "physics": physics,
        "frequencies": FREQUENCIES,
        "geometry": {"box": [[-0.6, -0.45], [0.6, 0.6]], "shapes": [glass, *shapes]},
        "materials": {"glass": {"epsilon": 2.25}} | more.pop("materials", {}),
        "boundaries": {"default": "pml"},
    } | more


def point(field, x, y):
    return [{"field": field, "point": [x, y], "signal": "pulse"}]


class Patterns(Driver):
    def same_pattern(self, found, exact):
        self.near(np.subtract(found, exact) / np.max(exact, -1, keepdims=True), 0, ACCURACY)


def off_the_layers(found):
    angles = np.radians(found["angle"])
    kept = abs(np.sin(angles)) > 1e-6
    return angles[kept], np.array(found["far_field"])[:, kept]


class Sources(Patterns):
    @both_solvers
    def test_source_over_a_film(self):
        film = {"group": "film", "rectangle": [[-9, -0.15], [9, 0]]}
        for physics, field in ("maxwell-ez", "Ez"), ("maxwell-hz", "Hz"):
            case = layers(physics, film, materials={"film": {"epsilon": 5}}, far_field=72)
            result = self.call("run", case | {"sources": point(field, 0.1, 0.2)})
            (angles, found), exact = off_the_layers(result["radiation"]), []
            for f in FREQUENCIES:
                surface = Surface(f, [(1, 1), medium(physics, 5), medium(physics, 2.25)], [0.15])
                _, down, up, weights = surface.arriving(angles, 0.2)
                exact.append(f / 8 * weights * abs(down + up) ** 2)
            self.same_pattern(found, exact)

    @both_solvers
    def test_source_over_soft_ground(self):
        case = {
            "physics": "acoustic",
            "frequencies": FREQUENCIES,
            "geometry": {"box": [[0, -0.6], [0.8, 0.6]]},
            "boundaries": {"left": {"impedance": 3}},
            "sources": point("p", 0.3, 0.1),
            "far_field": 72,
        }
        found = self.call("run", case)["radiation"]
        rise, f = np.cos(np.radians(found["angle"])).clip(0), np.array(FREQUENCIES)[:, None]
        echo = (3 * rise - 1) / (3 * rise + 1) * np.exp(1.2j * pi * f * rise)
        self.same_pattern(found["far_field"], f / 8 * abs(1 + echo) ** 2)


class Ports(Patterns):
    def open_end(self, case, boxes):
        """What is not reflected is radiated, and the pattern does not depend on the box."""
        patterns = []
        for box in boxes:
            case["geometry"]["box"] = box
            result = self.call("run", case | {"frequencies": FREQUENCIES, "far_field": 360})
            patterns.append(np.array(result["radiation"]["far_field"]))
            sent = 1 - abs(amplitude(result, "a,a")) ** 2
            self.near(2 * pi * patterns[-1].mean(1), sent, ACCURACY)
        self.same_pattern(*patterns)

    @both_solvers
    def test_open_pipe(self):
        walls = [{"hole": "pipe", "rectangle": [[-9, y], [0, y + 0.1]]} for y in (0.15, -0.25)]
        case = {
            "physics": "acoustic",
            "geometry": {"shapes": walls},
            "boundaries": {"pipe": "hard"},
            "ports": {"a": {"line": [[-0.4, -0.15], [-0.4, 0.15]], "into": "+x"}},
        }
        self.open_end(case, [[[-0.7, -0.6], [0.5, 0.6]], [[-1.2, -0.8], [0.7, 1]]])

    @both_solvers
    def test_facet_of_a_guide(self):
        case = {
            "physics": "maxwell-ez",
            "geometry": {"shapes": [{"group": "core", "rectangle": [[-9, -0.1], [0, 0.1]]}]},
            "materials": {"core": {"index": 1.5}},
            "ports": {"a": {"line": [[-0.8, -0.4], [-0.8, 0.4]], "into": "+x"}},
        }
        self.open_end(case, [[[-1.2, -0.5], [0.5, 0.5]], [[-1.6, -1.3], [0.9, 1.5]]])

    def test_refusals_of_far_fields(self):
        wedge = {"group": "glass", "polygon": [[-9, -9], [9, -9], [9, 1], [-9, -1]]}
        case = layers("maxwell-ez", sources=point("Ez", 0, 0.3), far_field=8)
        case["geometry"]["shapes"] = [wedge]
        self.refuse("info", case, "flat, parallel layers")
        self.refuse("info", case | {"boundaries": {"default": "pec"}}, "make the sides pml")


def about_an_axis(physics, field, y=0, m=0, **more):
    return {
        "physics": physics,
        "revolve": {"m": m},
        "frequencies": FREQUENCIES,
        "geometry": {"box": [[-0.5, 0], [0.7, 0.7]]},
        "sources": point(field, 0.2, y),
        "emission": True,
        "far_field": 24,
    } | more


class Bodies(Patterns):
    @both_solvers
    def test_sources_about_an_axis(self):
        k, angles = 2 * pi * np.array(FREQUENCIES)[:, None], np.radians(np.arange(24) * 15)
        for case, shape, power in (
            (about_an_axis("acoustic", "p"), 1 + 0 * angles, k**2 / (8 * pi)),
            (about_an_axis("acoustic", "vx"), np.cos(angles) ** 2, k**2 / (24 * pi)),
            (about_an_axis("maxwell-hz", "Ex"), np.sin(angles) ** 2, k**2 / (12 * pi)),
            (about_an_axis("acoustic", "p", 0.3), j0(0.3 * k * np.sin(angles)) ** 2, None),
            (about_an_axis("acoustic", "vy", 0.3, m=2), None, None),
            (about_an_axis("maxwell-ez", "Ez", 0.3), None, None),
        ):
            result = self.call("run", case)
            self.near(result["emission"]["purcell"], 1, ACCURACY)
            if power is not None:
                self.near(result["emission"]["power"], power[:, 0], ACCURACY, relative=True)
            if shape is not None:
                self.same_pattern(result["radiation"]["far_field"], k**2 / (32 * pi**2) * shape)

    def test_charge_that_a_signal_leaves(self):
        case = about_an_axis("maxwell-hz", "Ex", accuracy=1e-3, solver="time")
        case["sources"][0]["signal"] = "exp(-((t - 6) / 1.5)^2) * sin(2*pi * (t - 6.1))"
        self.near(self.call("run", case)["emission"]["purcell"], 1, ACCURACY)
        beside = case["sources"][0] | {"field": "Hz", "line": [[0.4, 0.3], [0.5, 0.3]]}
        del beside["point"]  # With a line among them, the sources are not enclosed.
        case["sources"].append(beside | {"profile": 1e-3})
        warnings = self.call("run", case, sound=False)["warnings"]
        self.assertIn("near field is so strong", " ".join(warnings))

    @both_solvers
    def test_upright_dipole_over_glass(self):
        case = about_an_axis("maxwell-hz", "Ex", materials={"glass": {"epsilon": 2.25}})
        case["geometry"]["shapes"] = [{"group": "glass", "rectangle": [[-9, -9], [0, 9]]}]
        result, purcell, patterns = self.call("run", case), [], []
        angles = np.radians(result["radiation"]["angle"])
        kept = abs(np.cos(angles)) > 1e-6
        for f in FREQUENCIES:
            surface = Surface(f, [(1, 1), (1, 2.25)])

            def echo(t, s=surface):
                along = s.k * (t - 0.3j * t * np.exp(-t / 2))
                slope, across = 1 - 0.3j * (1 - t / 2) * np.exp(-t / 2), s.across(along)
                turn = np.exp(0.4j * across)
                return (along**3 / (s.k**2 * across) * s.fresnel(along)[0] * turn * slope).real

            purcell.append(1 + 1.5 * quad(echo, 0, 20, limit=400)[0])
            along, down, up, weights = surface.arriving(pi / 2 - angles[kept], 0.2)
            patterns.append(weights**1.5 * abs(along * (down + up)) ** 2 / (32 * pi**2))
        self.near(result["emission"]["purcell"], purcell, ACCURACY, relative=True)
        self.same_pattern(np.array(result["radiation"]["far_field"])[:, kept], patterns)


class Substrates(Patterns):
    @both_solvers
    def test_wave_on_bare_layers(self):
        film = {"group": "film", "rectangle": [[-9, -0.15], [9, 0]]}
        lossy = {"film": {"epsilon": {"base": 5, "conductivity": 3}}}
        for physics, band in ("maxwell-ez", [0.9, 1, 1.1]), ("maxwell-hz", [0.3, 0.6, 1.1]):
            case = layers(physics, film, materials=lossy, frequencies=band, probes={"a": [0, 0.2]})
            for direction in -60, 30:
                result, exact = (
                    self.call("run", case | {"scattering": {"direction": direction}}),
                    [],
                )
                for f in band:
                    own = medium(physics, 5 + 1.5j / (pi * f))
                    surface = Surface(f, [(1, 1), own, medium(physics, 2.25)], [0.15])
                    along, down, up, _ = surface.arriving(np.radians([direction + 180]), 0.2)
                    depth = 0.15 * (direction > 0)  # The wave from below is 1 at the origin.
                    exact += [*(down + up) * np.exp(-1j * surface.across(along, 2) * depth)]
                found = result["probe_spectra"]["a.Ez" if physics == "maxwell-ez" else "a.Hz"]
                self.near(complex_list(found), exact, ACCURACY)
                self.assertEqual(result["scattering"]["scattered"], [0, 0, 0])

    @both_solvers
    def test_rod_on_a_substrate(self):
        every = (np.arange(7200) + 0.5) * pi / 3600
        for physics, base, loss, direction in (
            ("maxwell-ez", 4, 2, -90),
            ("maxwell-hz", 4, 2, -50),
            ("maxwell-hz", 1.05, 0.1, 35),
        ):
            rod = {"rod": {"epsilon": {"base": base, "conductivity": loss}}}
            case = layers(physics, disk("rod", 0.1, (0, 0.15)), materials=rod)
            case["scattering"] = {"direction": direction, "far_field": 36}
            found = self.call("run", case)["scattering"]
            angles, patterns = off_the_layers(found)
            for k, f in enumerate(FREQUENCIES):
                surface = Surface(f, [(1, 1), medium(physics, 2.25)])
                inside, source = medium(physics, base + 0.5j * loss / (pi * f)), direction + 180
                widths, absorbed = surface.rod(
                    inside, 0.1, 0.15, np.radians(source), np.r_[every, angles]
                )
                self.same_pattern(patterns[k], widths[len(every) :])
                exact = [2 * pi * widths[: len(every)].mean(), absorbed]
                own = [found["scattered"][k], found["absorbed"][k]]
                self.near(own, exact, ACCURACY, relative=True)

    @both_solvers
    def test_groove_is_reciprocal(self):
        ground = {"hole": "ground", "rectangle": [[-9, -9], [9, 0]]}
        groove = {"group": "air", "rectangle": [[-0.1, -0.2], [0.2, 0]]}
        case = layers("maxwell-hz", boundaries={"default": "pml", "ground": {"impedance": 0.2}})
        case["geometry"]["shapes"], case["materials"] = [ground, groove], {"air": {"index": 1}}
        case["accuracy"] = 1e-2
        widths = [
            self.call("run", case | {"scattering": {"direction": 180 + source, "far_field": 12}})
            for source in (30, 120)
        ]
        there, back = (np.array(result["scattering"]["far_field"]) for result in widths)
        self.assertGreater(there[:, 4].min(), 1e-3)
        self.near(there[:, 4], back[:, 1], 1e-2 * back.max())

    def test_refusals_of_substrates(self):
        case = layers("maxwell-ez", scattering={"direction": "+x"})
        self.refuse("info", case, "runs along the layers")
        case["scattering"]["direction"] = "-y"
        case["geometry"]["shapes"].append({"group": "glass", "rectangle": [[-9, 0], [0, 0.2]]})
        self.refuse("info", case, "on one side only")


unittest.main()
