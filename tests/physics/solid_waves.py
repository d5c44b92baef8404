"""Plane waves along z on cells, against Fresnel's formulas and the Fourier modal method."""

import unittest
from math import pi

import numpy as np
from driver import Driver, complex_list
from planar import Surface, lamellar

ACCURACY = 1e-3
GLASS, SILICON = 1.444**2, 3.48**2


def cell(shapes, materials, sides=(0.2, 0.2), z=(-0.5, 0.3), **keys):
    corner = np.divide(sides, 2)
    return {
        "physics": "maxwell",
        "geometry": {"box": [[*-corner, z[0]], [*corner, z[1]]], "shapes": shapes},
        "materials": materials,
        "boundaries": {"default": "periodic"},
        "scattering": {"direction": "-z"},
    } | keys


def film(**keys):
    shapes = [{"group": "below", "z": [-9, 0]}, {"group": "film", "z": [-0.22, 0]}]
    materials = {"below": {"epsilon": GLASS}, "film": {"epsilon": SILICON}}
    return cell(shapes, materials, wavelengths=[1.3, 1.55, 1.8]) | keys


def amplitudes(found, side, numbers=(0, 0)):
    (order,) = (o for o in found["orders"] if (o["side"], *o["order"]) == (side, *numbers))
    return [complex_list(part) for part in (order, order.get("cross")) if part]


def through_film(frequency, media, along, thickness=0.22):
    """The scalar's reflected and transmitted amplitudes."""
    layers = Surface(frequency, media, [thickness])
    echo, passed = layers.fresnel(along)
    first, last = (layers.across(along, k) / media[k][1] for k in (0, 2))
    passed *= np.sqrt(last.real / first.real) * np.exp(
        -1j * layers.across(along, 2).real * thickness
    )
    return np.array([echo, passed])


def light_through_film(frequency, epsilons, bloch, degrees, thickness=0.22):
    """[side][incident or crossed polarisation]"""
    along, turn = np.hypot(*bloch), np.radians(degrees) - np.arctan2(bloch[1], bloch[0])
    s = through_film(frequency, [(e, 1) for e in epsilons], along, thickness)
    p = through_film(frequency, [(1, e) for e in epsilons], along, thickness) * [
        -1,
        1,
    ]  # from H to E
    cosines = np.sqrt(1 - (along / (2 * pi * frequency)) ** 2 / np.take(epsilons, [0, 2])).real
    turns = np.arctan2(np.sin(turn) * cosines, np.cos(turn))  # between the powers of p and s
    p, s = p * np.cos(turns[0]), s * np.sin(turns[0])
    return np.transpose(
        [p * np.cos(turns) + s * np.sin(turns), s * np.cos(turns) - p * np.sin(turns)]
    )


class Waves(Driver):
    def compare(self, found, exact):
        """`exact` is [frequency][side][polarisation]."""
        for k, side in enumerate(("reflected", "transmitted")):
            own = np.array(exact)[:, k].T
            self.near(amplitudes(found, side), own, ACCURACY)
            self.near(found[side], np.sum(abs(own) ** 2, 0), ACCURACY)

    def test_film(self):
        result = self.call("run", film(probes={"above": [0.03, 0.02, 0.1]}))
        found = result["scattering"]
        self.near(found["reflected"], [0.2645070, 0.0351598, 0.3250512], ACCURACY)
        f = np.array(found["frequency"])
        exact = np.array([light_through_film(own, (1, SILICON, GLASS), (0, 0), 0) for own in f])
        self.compare(found, exact)
        standing = np.exp(-0.2j * pi * f) + exact[:, 0, 0] * np.exp(0.2j * pi * f)
        self.near(complex_list(result["probe_spectra"]["above.Ex"]), standing, 2 * ACCURACY)

    def test_film_at_a_skew_angle(self):
        case = film(bloch=[1.2, -1.7], scattering={"direction": "-z", "polarisation": -10})
        found = self.call("run", case)["scattering"]
        epsilons = 1, SILICON, GLASS
        exact = [light_through_film(f, epsilons, case["bloch"], -10) for f in found["frequency"]]
        self.compare(found, exact)

    def test_film_at_a_grazing_angle(self):
        found = self.call("run", film(bloch=[0, 3.35]))["scattering"]
        epsilons = 1, SILICON, GLASS
        self.compare(
            found, [light_through_film(f, epsilons, (0, 3.35), 0) for f in found["frequency"]]
        )

    def test_fixed_angle(self):
        band = {"from": 0.5, "to": 0.8, "count": 15}
        case = cell([{"group": "a", "z": [-9, 0]}], {"a": {"epsilon": GLASS}}, z=(-0.2, 0.2))
        case["scattering"] |= {"angle": -25, "polarisation": 60}
        found = self.call("run", case | {"frequencies": band})["scattering"]
        exact = light_through_film(1, (1, 1, GLASS), (2 * pi * np.sin(np.radians(-25)), 0), 60, 0)
        self.compare(found, [exact] * 15)
        self.assertLess(found["runs"], 15)

    def test_sound_from_below(self):
        materials = {"film": {"density": 3, "speed": 0.5}, "above": {"density": 2, "speed": 0.8}}
        shapes = [{"group": "above", "z": [0, 9]}, {"group": "film", "z": [0, 0.22]}]
        case = cell(shapes, materials, z=(-0.3, 0.5), physics="acoustic", bloch=[1, 2])
        case |= {"frequencies": [0.6, 0.7, 0.8], "scattering": {"direction": "+z"}}
        result = self.call("run", case | {"probes": {"origin": [0, 0, 0]}})
        media = [(1, 1), (1 / (3 * 0.5**2), 3), (1 / (2 * 0.8**2), 2)]
        exact = np.array([through_film(f, media, 5**0.5) for f in case["frequencies"]])
        self.compare(result["scattering"], exact[..., None])
        cosines = np.sqrt(1 - 5 / (2 * pi * np.array(case["frequencies"])) ** 2)
        speed = complex_list(result["probe_spectra"]["origin.vz"])
        self.near(speed, cosines * (1 - exact[:, 0]), ACCURACY)

    def test_lossy_substrate(self):
        case = film()
        case["materials"]["below"] = {"epsilon": {"base": 2, "conductivity": 2}}
        found = self.call("run", case)["scattering"]
        f = np.array(found["frequency"])
        below = 2 + 1j / (pi * f)
        exact = [
            light_through_film(own, (1, SILICON, epsilon), (0, 0), 0)[0, 0]
            for own, epsilon in zip(f, below, strict=True)
        ]
        self.near(amplitudes(found, "reflected")[0], exact, ACCURACY)
        left = np.exp(-4 * pi * f * np.sqrt(below).imag * 0.28)
        self.near(found["transmitted"], (1 - np.abs(exact) ** 2) * left, ACCURACY)

    def test_metal_floor_between_mirrors(self):
        case = cell([], {}, frequencies=[0.6, 0.8], symmetry={"x": "pec", "y": "pmc"})
        case["boundaries"]["floor"] = "pec"
        found = self.call("run", case)["scattering"]
        exact = -np.exp(2j * pi * np.array(case["frequencies"]))
        self.near(amplitudes(found, "reflected")[0], exact, ACCURACY)
        self.assertEqual((found["transmitted"], len(found["orders"])), ([0, 0], 1))

    def grating(self, period, frequencies, along, glass, **keys):
        """Its bars run along x, so its orders have the second number, in a skew lattice too."""
        bar = {"group": "glass", "rectangle": [[-9, -0.25], [9, 0.25]], "z": [-0.3, 0]}
        shapes = [{"group": "glass", "z": [-9, -0.3]}, bar]
        case = cell([], {"glass": {"index": 1.5}}, frequencies=frequencies) | keys
        case["geometry"] = {
            "lattice": [[0.3, 0], [0.1, period]],
            "z": [-0.4, 0.1],
            "shapes": shapes,
        }
        found = self.call("run", case | ({"bloch": [0, along]} if along else {}))["scattering"]
        exact = [lamellar(f, along, period, 0.5, 0.3, [(1, 1), glass, glass]) for f in frequencies]
        for side in "reflected", "transmitted":
            travel = sorted({m for each in exact for m, wave in each[side].items() if wave != 0})
            listed = [o["order"] for o in found["orders"] if o["side"] == side]
            self.assertEqual(listed, [[0, m] for m in travel])
            waves = [[each[side][m] for each in exact] for m in travel]
            self.near([amplitudes(found, side, o)[0] for o in listed], waves, ACCURACY)
        self.near(np.add(found["reflected"], found["transmitted"]), 1, ACCURACY)

    def test_orders_of_light(self):
        self.grating(1.3, [0.6, 0.9], 0.3, (2.25, 1))

    def test_many_orders_of_sound_and_one_that_grazes(self):
        materials = {"glass": {"density": 1, "speed": 1 / 1.5}}
        self.grating(2.2, [0.6, 0.915], 0, (2.25, 1), physics="acoustic", materials=materials)

    def test_refusals(self):
        def lit(**keys):
            return film(scattering={"direction": "-z"} | keys)

        def with_shape(shape):
            return cell([shape], {}, frequencies=[1])

        disk = {"disk": {"centre": [0, 0], "radius": 0.05}}
        walls = {"left": "periodic", "right": "periodic"}
        lossy = {"default": {"epsilon": {"base": 1, "conductivity": 1}}}
        post = with_shape({"group": "a"} | disk) | {"materials": {"a": {"index": 2}}}
        wire = with_shape({"hole": "wire"} | disk)
        wire["boundaries"]["wire"] = "pec"
        sound = cell([], {}, physics="acoustic", frequencies=[1])
        sound["scattering"]["polarisation"] = "x"
        for case, message in (
            (film(boundaries={}), "not an object alone"),
            (film(boundaries=walls), "all four sides"),
            (film(boundaries={"default": "periodic", "ceiling": "pec"}), "through the ceiling"),
            (lit(direction="+x"), "give +z or -z"),
            (lit(polarisation="z"), "x, y, or an angle"),
            (lit(polarisation="y") | {"symmetry": {"x": "pec"}}, "mirror"),
            (lit(far_field=10), "no far field"),
            (sound, "no polarisation"),
            (film(bloch=[4, 0]), "no plane wave travels below the frequency 0.63662"),
            (film(materials=film()["materials"] | lossy), "a lossless medium"),
            (wire, "give its hole a 'z'"),
            (post, "one constant, isotropic material all over the ceiling"),
        ):
            self.refuse("info", case, message)


unittest.main()
