"""Inputs as engineers write them: units, lattices, arrays and catalogues."""

import unittest
from math import pi

import numpy as np
from driver import Driver, amplitude, complex_list, disk
from scipy.integrate import quad
from scipy.special import hankel1, j0

ACCURACY = 1e-3
WATER = {"density": 1000, "speed": 1500}


def duct(length, width, **keys):
    """It has a port at each end, and room behind them."""
    ends = {"a": (0, "+x"), "b": (length, "-x")}
    return {
        "physics": "acoustic",
        "unit": "m",
        "geometry": {"box": [[-2 * width, 0], [length + 2 * width, width]]},
        "boundaries": {"left": "pml", "right": "pml"},
        "ports": {k: {"line": [[x, 0], [x, width]], "into": into} for k, (x, into) in ends.items()},
    } | keys


def open_box(**keys):
    return {
        "physics": "maxwell-ez",
        "frequencies": [0.9, 1.1],
        "geometry": {"box": [[-1, -0.6], [1, 0.9]]},
        "boundaries": {"default": "pml"},
    } | keys


class Units(Driver):
    def test_frequencies_in_hertz(self):
        case = open_box(unit="mm", constants={"f": 300, "GHz": 7, "aGHz": 1}, emission=True)
        case["sources"] = [{"field": "Ez", "point": [0, 0], "signal": "pulse"}]
        case["frequencies"] = ["0.25 THz", "2.8e2GHz", "f GHz", "(f + 20) GHz"]
        result = self.call("run", case)
        exact = np.array([250, 280, 300, 320]) / 299.792458
        self.near(result["emission"]["frequency"], exact, 1e-14)
        self.assertEqual((result["frequency_unit"], result["hertz"]), ("GHz", 299792458e3))
        result = self.call("run", case | {"frequencies": ["aGHz", "1.1 / 7 * GHz"]})
        self.near(result["emission"]["frequency"], [1, 1.1], 1e-14)
        self.refuse("info", case | {"frequencies": [250, "300 GHz"]}, "only some")
        del case["unit"]
        self.refuse("info", case, "needs the case's unit")

    def test_attenuation(self):
        for power in 1, 1.5:
            tissue = WATER | {"attenuation": 3, "attenuation_power": power}
            case = duct(0.006, 2e-4, materials={"default": tissue})
            result = self.call("run", case | {"frequencies": ["0.5 MHz", "1 MHz", "1.5 MHz"]})
            through = amplitude(result, "b,a")
            exact = 10 ** (-3 * 0.6 * np.array([0.5, 1, 1.5]) ** power / 20)
            self.near(abs(through), exact, ACCURACY)
            self.near(np.angle(through[1]), 0, ACCURACY)  # The duct is four wavelengths long.
        del case["unit"]
        self.refuse("info", case | {"frequencies": [1e6]}, "dB/cm/MHz needs the case's unit")


class Lattices(Driver):
    def test_lattice_is_its_shapes(self):
        def widths(shapes):
            case = open_box(materials={"rod": {"index": 2}}, scattering={"direction": 20})
            case["geometry"]["shapes"] = shapes
            return self.call("run", case | {"accuracy": 0.03})["scattering"]["scattered"]

        steps, rod = [[0.5, 0], [0.25, 0.5]], disk("rod", 0.125)
        listed = widths([disk("rod", 0.125, c) for c in ((-0.5, 0), (0.5, 0), (-0.25, 0.5))])
        within = {"within": [[-0.8, -0.3], [0.8, 0.8]], "without": [[0, 0], [0, 1]]}
        self.assertEqual(widths([rod | {"repeat": {"steps": steps} | within}]), listed)
        counted = {"steps": steps, "count": [3, 2], "without": [[1, 0], [1, 1], [2, 1]]}
        self.assertEqual(widths([disk("rod", 0.125, (-0.5, 0)) | {"repeat": counted}]), listed)

    def test_refusals_of_lattices(self):
        for repeat, words in (
            ({"steps": [[1, 0], [2, 0]]}, "parallel"),
            ({"steps": [0.3, 0], "count": [2, 2]}, "for each of the 1 steps"),
            ({"steps": [0.3, 0], "count": 2, "without": [2]}, "none of the copies"),
            ({"steps": [[1e-9, 0], [0, 1e-9]]}, "more than"),
            ({"steps": [0.3, 0], "count": 20000}, "more than"),
            ({"steps": [0.3, 0], "within": [[5, 5], [6, 6]]}, "no copy"),
        ):
            case = open_box(materials={"rod": {"index": 2}})
            case["geometry"]["shapes"] = [disk("rod", 0.1) | {"repeat": repeat}]
            self.refuse("info", case, words)


ARRAY = {
    "field": "Ez",
    "signal": "pulse",
    "point": [-0.6, -0.3],
    "repeat": {"steps": [0.4, 0], "count": 4},
}


class Arrays(Driver):
    def test_focus_and_delays(self):
        x, omega = np.arange(4) * 0.4 - 0.6, 2 * pi * np.array([[0.9], [1.1]])
        paths = np.hypot(x - 0.2, 0.9)
        for keys, delays in (
            ({"focus": [0.2, 0.6]}, paths.max() - paths),
            ({"delay": [30, 0, 0.5, 1]}, np.array([30, 0, 0.5, 1])),
            ({"delay": "1 + x"}, 1 + x),
        ):
            case = open_box(sources=[ARRAY | keys], probes={"a": [0.2, 0.6]}, emission=True)
            result, currents = self.call("run", case), np.exp(1j * omega * delays)
            fields = -omega / 4 * hankel1(0, omega * paths) * currents
            found = complex_list(result["probe_spectra"]["a.Ez"])
            self.near((found - fields.sum(1)) / abs(fields).sum(1), 0, ACCURACY)
            mutual = j0(omega[..., None] * (x[:, None] - x)) * omega[..., None] / 8
            power = np.einsum("fa,fab,fb->f", currents, mutual, currents.conj()).real
            self.near(result["emission"]["power"], power, ACCURACY, relative=True)

    def test_array_of_lines(self):
        def field(sources):
            result = self.call("run", open_box(sources=sources, probes={"a": [0.2, 0.6]}))
            return complex_list(result["probe_spectra"]["a.Ez"])

        first = {"field": "Ez", "signal": "pulse", "line": [[-0.5, 0], [-0.25, 0]]}
        second = first | {"line": [[0, 0], [0.25, 0]], "delay": 0.125}
        array = first | {"repeat": {"steps": [0.5, 0], "count": 2}, "delay": "max(x, 0)"}
        self.near(field([array]), field([first, second]), 1e-6)

    def test_refusals_of_arrays(self):
        region = {"field": "Ez", "signal": "pulse", "region": "default", "repeat": ARRAY["repeat"]}
        for source, words in (
            (ARRAY | {"delay": "x"}, "the run begins at 0"),
            (ARRAY | {"delay": [0, 1]}, "2 delays for 4 elements"),
            (region, "can be repeated"),
            ({"field": "Ez", "signal": "pulse", "point": [0, 0], "focus": [1, 1]}, "add 'repeat'"),
        ):
            self.refuse("info", open_box(sources=[source]), words)


def random_incidence(impedance):
    def taken(angle):
        own = impedance * np.cos(angle)
        return (1 - abs((own - 1) / (own + 1)) ** 2) * np.sin(2 * angle)

    return quad(taken, 0, pi / 2)[0]


class Rooms(Driver):
    def test_walls_of_a_catalogue(self):
        octaves = [125, 250, 500, 1000, 2000, 4000]
        for shares in (
            [0.02, 0.06, 0.14, 0.37, 0.60, 0.65],
            [0.29, 0.10, 0.05, 0.04, 0.07, 0.09],
            [0.15, 0.55, 0.90, 1.05, 0.95, 0.80],
        ):
            case = duct(0.02, 0.02, materials={"default": "air"}, frequencies=octaves)
            case["time"] = {"tolerance": 1e-7}  # A share of 0.02 takes only 0.005 off the echo.
            case["boundaries"]["right"] = {"absorption": dict(zip(octaves, shares, strict=True))}
            case["ports"] = {"a": case["ports"]["a"] | {"shift": 0.06}}
            echoes = amplitude(self.call("run", case), "a,a")
            found = [random_incidence((1 + echo) / (1 - echo)) for echo in echoes]
            self.near(found, np.minimum(shares, 0.95), 0.02, relative=True)
        case["boundaries"]["right"] = {"absorption": {500: 0.1, 250: 0.2}}
        self.refuse("info", case, "ascend")

    def tube(self, length, **keys):
        """Each end reflects 0.9 of the pressure."""
        return {
            "physics": "acoustic",
            "unit": "m",
            "frequencies": {"from": 177, "to": 707, "count": 4},
            "geometry": {"box": [[0, 0], [length, 0.1]]},
            "materials": {"default": "air"},
            "boundaries": {"left": {"absorption": 0.19}, "right": {"absorption": 0.19}},
            "sources": [{"field": "p", "line": [[0.3, 0], [0.3, 0.1]], "signal": "pulse"}],
            "probes": {"ear": [2, 0.05]},
            "reverberation": True,
        } | keys

    def test_decay_of_a_tube(self):
        exact = 3 * (3 / 343.2) / -np.log10(0.9)
        for time in {"end": "auto"}, {"end": 0.8}:
            found = self.call("run", self.tube(3, time=time))["reverberation"]
            self.assertEqual(found["frequency"], [250, 500])
            self.near(found["t30"]["ear"], exact, 0.01, relative=True)
        result = self.call("run", self.tube(3, time={"end": 0.2}), sound=False)
        self.assertEqual(result["reverberation"]["t30"]["ear"], [None, None])
        self.assertIn("has no T30", " ".join(result["warnings"]))
        self.refuse("info", self.tube(3, frequencies=[200, 300]), "no whole octave")

    def test_impulse_response_of_a_tube(self):
        self.call("run", self.tube(3))
        t, response = np.loadtxt(self.out / "impulse_response.csv", delimiter=",", skiprows=1).T
        omega = 2 * pi * np.array([200, 333, 500, 690])
        found = np.exp(1j * omega[:, None] * t) @ response * (t[1] - t[0])
        there, back, trip = (np.exp(1j * omega / 343.2 * x) for x in (0.6, 2, 6))
        direct = 1.204 * 343.2 / 2 * np.exp(1j * omega / 343.2 * 1.7)
        exact = direct * (1 + 0.9 * there) * (1 + 0.9 * back) / (1 - 0.81 * trip)
        self.near((found - exact) / abs(exact).max(), 0, 3 * ACCURACY)


unittest.main()
