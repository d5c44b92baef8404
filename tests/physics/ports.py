"""Ports: their modes against dispersion relations, and S against closed forms and conservation."""

import random
import unittest
from math import pi

import numpy as np
import skrf
from driver import Driver, amplitude, both_solvers
from scipy.optimize import brentq, newton

LIGHT = 299792458


def layer(group, low, high):
    return {"group": group, "rectangle": [[-9, low], [9, high]]}


def ports(x, low, high, **more):
    return {
        name: {"line": [[side * x, low], [side * x, high]], "into": into} | more
        for name, side, into in (("a", -1, "+x"), ("b", 1, "-x"))
    }


def film(*more, low=-1.2, high=1.2):
    """Silicon of 0.22 µm in oxide."""
    return {
        "physics": "maxwell-ez",
        "unit": "µm",
        "wavelengths": [1.5, 1.55, 1.6],
        "geometry": {
            "box": [[-0.5, low], [0.5, high]],
            "shapes": [layer("silicon", -0.11, 0.11), *more],
        },
        "materials": {"default": {"index": 1.444}, "silicon": {"index": 3.48}},
        "boundaries": {"default": "pml"},
        "ports": ports(0.3, low, high),
    }


def duct(*shapes, **more):
    """Its cross mode travels above the frequency 0.5."""
    return {
        "physics": "acoustic",
        "frequencies": [0.4, 0.45, 0.56, 0.7],
        "geometry": {"box": [[-1, 0], [1, 1]], "shapes": list(shapes)},
        "materials": {shape["group"]: {"density": 1, "speed": 0.6} for shape in shapes},
        "boundaries": {"default": "hard", "left": "pml", "right": "pml"},
        "ports": ports(0.7, 0, 1),
    } | more


def slab_index(f, order=0, core=3.48, cladding=1.444, width=0.22, magnetic=False):
    """Or 0, if the mode is not guided."""

    def mismatch(index):
        inside, outside = np.sqrt([core**2 - index**2, index**2 - cladding**2])
        contrast = (core / cladding) ** 2 if magnetic else 1
        return pi * f * width * inside - np.arctan2(contrast * outside, inside) - order * pi / 2

    return brentq(mismatch, cladding, core, xtol=1e-14) if mismatch(cladding) > 0 else 0


def gold(f):
    return 3.7 - 7.4**2 / (f * (f + 0.03j))


def plasmonic(*shapes, boundary, **port):
    pole = {"strength": 1, "frequency": 7.4, "damping": 0.03}
    return {
        "physics": "maxwell-hz",
        "wavelengths": [0.6, 0.55, 0.5],
        "geometry": {"box": [[-0.1, -1], [0.1, 1]], "shapes": list(shapes)},
        "materials": {
            "default": {"index": 1.5},
            "metal": {"epsilon": {"base": 3.7, "drude": [pole]}},
        },
        "boundaries": {"default": boundary, "left": "pec", "right": "pec"},
        "ports": ports(0.05, -1, 1, **port),
    }


def complex_index(result):
    port = result["ports"]["a"]
    return np.add(port["index"], 1j * np.array(port["extinction"]))


class Ports(Driver):
    def test_modes_of_random_slabs(self):
        chance = random.Random(3)
        for _ in range(6):
            slab = {
                "core": chance.uniform(2, 3.5),
                "width": chance.uniform(0.3, 1.2),
                "magnetic": chance.random() < 0.5,
            }
            f = np.linspace(0.55, 0.75, chance.choice([3, 301]))
            count = sum(slab_index(f[-1], order, **slab) > 1.7 for order in range(8))
            case = film(low=-3, high=3)
            case["geometry"]["shapes"] = [layer("silicon", -slab["width"] / 2, slab["width"] / 2)]
            case["materials"]["silicon"]["index"] = slab["core"]
            case["physics"] = "maxwell-hz" if slab["magnetic"] else "maxwell-ez"
            case["wavelengths"] = (1 / f).tolist()
            case["ports"] = ports(0.3, -3, 3, modes=count)
            found = self.call("info", case, sound=False)["ports"]["a"]
            below, exact, above = (
                np.array(
                    [[slab_index(x * step, order, **slab) for x in f] for order in range(count)]
                )
                for step in (1 - 1e-5, 1, 1 + 1e-5)
            )
            bound = exact > 1.46
            self.near(np.array(found["index"])[bound], exact[bound], 1e-5)
            group = exact + (above - below) / 2e-5
            self.near(np.array(found["group_index"])[bound], group[bound], 1e-4)

    @both_solvers
    def test_plasmon_comes_first(self):
        f = 1 / np.array([0.6, 0.55, 0.5])
        exact = np.sqrt(gold(f) * 2.25 / (gold(f) + 2.25))
        for boundary in "pec", "pml":
            case = plasmonic(layer("metal", -9, 0), boundary=boundary)
            self.near(complex_index(self.call("info", case))[0], exact, 1e-4)

    def test_plasmons_of_a_gap_and_of_a_film(self):
        def root(f, guess, inner, outer, odd):
            def mismatch(n):
                inside, outside = np.sqrt([n * n - inner, n * n - outer])
                ratio = np.tanh(2 * pi * f * 0.02 * inside) ** (-1 if odd else 1)
                return ratio * inside / inner + outside / outer

            return newton(mismatch, guess + 0j, x1=guess + 1e-4j, tol=1e-12)

        frequencies = 1 / np.array([0.6, 0.55, 0.5])
        gap = plasmonic(layer("metal", -9, -0.02), layer("metal", 0.02, 9), boundary="pml")
        exact = [root(f, 2.3, 2.25, gold(f), odd=False) for f in frequencies]
        self.near(complex_index(self.call("info", gap))[0], exact, 1e-4)
        strip = plasmonic(layer("metal", -0.02, 0.02), boundary="pml", modes=2)
        exact = [
            [root(f, guess, gold(f), 2.25, odd) for f in frequencies]
            for guess, odd in ((1.9, True), (1.56, False))
        ]
        self.near(complex_index(self.call("info", strip)), exact, 1e-4)

    @both_solvers
    def test_wafer_and_neighbour_at_the_ends(self):
        case = film(layer("silicon", -9, -1.3), layer("silicon", 1.2, 1.42), low=-1.5, high=1.6)
        result = self.call("run", case | {"ports": ports(0.3, -1.5, 1.25)})
        f = np.array(result["s"]["frequency"])
        index = np.array([slab_index(x) for x in f])
        self.near(result["ports"]["a"]["index"][0], index, 1e-5)
        self.near(amplitude(result, "b,a"), np.exp(1.2j * pi * f * index), 1e-3)
        self.refuse("info", film() | {"ports": ports(0.3, -1, 0.05)}, "(-0.3, 0.05)", "'silicon'")

    @both_solvers
    def test_short_line_is_lengthened(self):
        result = self.call("run", film() | {"ports": ports(0.3, -0.2, 0.2)})
        f = np.array(result["s"]["frequency"])
        exact = np.exp(1.2j * pi * f * [slab_index(x) for x in f])
        self.near([amplitude(result, "b,a"), amplitude(result, "a,a")], [exact, 0 * f], 1e-3)
        self.refuse("info", film(layer("silicon", -9, -0.15)), "cuts off", "'silicon'")

    @both_solvers
    def test_mode_wider_than_the_mesh(self):
        case = film(low=-0.6, high=0.6)
        case["materials"]["silicon"]["index"] = 1.7
        result = self.call("run", case)
        f = np.array(result["s"]["frequency"])
        exact = np.exp(1.2j * pi * f * [slab_index(x, core=1.7) for x in f])
        self.near([amplitude(result, "b,a"), amplitude(result, "a,a")], [exact, 0 * f], 1e-3)

    @both_solvers
    def test_band_crosses_an_open_cut_off(self):
        case = film() | {"wavelengths": [1.2, 1.35, 1.6], "excite": "a@2"}
        result = self.call("run", case | {"ports": ports(0.3, -1.2, 1.2, modes=2)})
        f = np.array(result["s"]["frequency"])
        index = np.array([slab_index(x, order=1) for x in f])
        self.assertEqual(list(index > 0), [False, True, True])
        self.near(amplitude(result, "b@2,a@2"), (index > 0) * np.exp(1.2j * pi * f * index), 1e-3)

    @both_solvers
    def test_periodic_cell(self):
        for physics, impedance in ("maxwell-ez", 0.5), ("maxwell-hz", 2):
            case = {
                "physics": physics,
                "frequencies": [0.8, 1, 1.2],
                "geometry": {
                    "box": [[-1, -0.2], [1, 0.2]],
                    "shapes": [{"group": "slab", "rectangle": [[-0.1, -9], [0.1, 9]]}],
                },
                "materials": {"slab": {"epsilon": 4}},
                "boundaries": {"default": "pml", "top": "periodic", "bottom": "periodic"},
                "ports": ports(0.6, -0.2, 0.2),
            }
            result = self.call("run", case)
            k = 2 * pi * np.array(case["frequencies"])
            sine, cosine = np.sin(0.4 * k), np.cos(0.4 * k)
            t = np.exp(1j * k) / (cosine - 0.5j * (impedance + 1 / impedance) * sine)
            r = 0.5j * (1 / impedance - impedance) * sine * t
            self.near([amplitude(result, "a,a"), amplitude(result, "b,a")], [r, t], 1e-3)

    @both_solvers
    def test_ends_do_not_matter(self):
        block = {"group": "block", "rectangle": [[-0.2, -1], [0.2, 0.5]]}
        results = []
        for end in "pml", "matched", {"impedance": 2}:
            walls = {"default": "hard", "left": end, "right": end}
            result = self.call("run", duct(block, boundaries=walls))
            results.append([amplitude(result, "a,a"), amplitude(result, "b,a")])
        self.near(results[1:], results[0], 1e-3)
        power = np.sum(np.abs(results[0]) ** 2, axis=0)
        self.near(power[:2], 1, 1e-3)
        self.assertLess(max(power[2:]), 0.95)  # the rest is in the cross mode

    @both_solvers
    def test_band_crosses_a_cut_on(self):
        block = {"group": "block", "rectangle": [[-0.2, -1], [0.2, 0.5]]}
        result = self.call("run", duct(block, ports=ports(0.7, 0, 1, modes=2), excite="all"))
        f = np.array(result["s"]["frequency"])
        self.near(result["ports"]["a"]["index"][1], np.sqrt(np.maximum(0, 1 - 0.25 / f**2)), 1e-6)
        s = skrf.Network(str(self.out / "s.s4p")).s
        travelling = [np.diag([1, x > 0.5] * 2) for x in f]
        self.near(s.conj().transpose(0, 2, 1) @ s, travelling, 2e-3)
        self.near(s, s.transpose(0, 2, 1), 1e-3)
        one = self.call("run", duct(block))
        passed = 10 ** (-np.array(one["transmission_loss"]["b,a"]) / 10)
        self.near(passed, np.sum(abs(s[:, 2:, 0]) ** 2, axis=1), 1e-3)

    @both_solvers
    def test_frequencies_at_a_cut_on(self):
        block = {"group": "block", "rectangle": [[-0.2, -1], [0.2, 0.5]]}
        for wall in "hard", "soft":
            results = []
            for end in "pml", {"impedance": 1}:
                walls = {"default": wall, "left": end, "right": end}
                case = duct(block, boundaries=walls, frequencies=[0.4, 0.499, 0.5, 0.501, 0.7])
                result = self.call("run", case)
                results.append([amplitude(result, "a,a"), amplitude(result, "b,a")])
            self.near(*results, 1e-3)

    @both_solvers
    def test_ports_at_the_sides(self):
        for end in "pml", "matched":
            walls = {"default": "hard", "left": end, "right": end}
            result = self.call("run", duct(boundaries=walls, ports=ports(1, 0, 1)))
            f = np.array(result["s"]["frequency"])
            self.near(amplitude(result, "b,a"), np.exp(4j * pi * f), 1e-3)
            self.near(amplitude(result, "a,a"), 0, 1e-3)

    def test_ports_leave_the_step_alone(self):
        source = {"field": "Ez", "line": [[-0.3, -1.2], [-0.3, 1.2]], "signal": "pulse"}
        fluxes = {"b": {"line": [[0.3, -1.2], [0.3, 1.2]], "direction": "+x"}}
        without = film() | {"ports": {}, "sources": [source], "fluxes": fluxes}
        self.assertGreater(self.call("info", film())["dt"], 0.9 * self.call("info", without)["dt"])

    def test_files_for_other_tools(self):
        names = {"入力": "a", "out #2": "b"}
        case = film() | {"excite": "all", "accuracy": 1e-2}
        case["ports"] = {name: case["ports"][old] for name, old in names.items()}
        case["fluxes"] = {"all": {"line": [[0, -1.2], [0, 1.2]], "direction": "+x"}}
        result = self.call("run", case)
        network = skrf.Network(str(self.out / "s.s2p"))
        self.near(network.f, LIGHT / np.array([1.6e-6, 1.55e-6, 1.5e-6]), 1e-12, relative=True)
        self.assertEqual(skrf.Touchstone(str(self.out / "s.s2p")).port_names, list(names))
        self.near(result["fluxes"]["all"]["share"], 1, 1e-2)
        table = np.genfromtxt(self.out / "fluxes.csv", delimiter=",", names=True)
        (column,) = (name for name in table.dtype.names if "share" in name)
        self.near(table[column], 1, 1e-2)

    def test_same_bits_on_more_threads(self):
        case = film() | {"wavelengths": {"from": 1.5, "to": 1.6, "count": 50}}
        words = ["sh", "-c", 'exec "$@" --threads=2', "sh"]
        self.assertEqual(
            self.call("info", case, launcher=words)["ports"], self.call("info", case)["ports"]
        )


unittest.main()
