"""Shapes, ports, plane waves and the end of a run, against closed forms and series."""

import subprocess
import time
import unittest
from math import pi
from pathlib import Path

import numpy as np
import scipy.optimize
import skrf
from driver import GUIDE, PROGRAM, ROOT, Driver, amplitude, disk, with_shapes
from scipy.special import h1vp, hankel1, jv, jvp

BLOCK = {
    "physics": "maxwell-ez",
    "frequencies": {"from": 0.7, "to": 0.9, "count": 5},
    "geometry": {
        "box": [[0, 0], [4, 1]],
        "shapes": [{"group": "block", "rectangle": [[1.5, -1], [2.5, 2]]}],
    },
    "materials": {"block": {"epsilon": 2}},
    "boundaries": {"default": "pec", "left": "pml", "right": "pml"},
    "ports": {
        "a": {"line": [[0.5, 0], [0.5, 1]], "into": "+x"},
        "b": {"line": [[3, 0], [3, 1]], "into": "-x"},
    },
    "excite": "all",
}


def slab_index(frequency, contrast):
    def mismatch(index):
        inside, outside = np.sqrt([2.85**2 - index**2, index**2 - 1.444**2])
        return 2 * pi * frequency * 0.225 * inside - np.arctan(contrast * outside / inside)

    return scipy.optimize.brentq(mismatch, 1.445, 2.849, xtol=1e-13)


def mie(physics, frequency, epsilon, radius, angles):
    """The scattered and absorbed widths of a rod, and the far field."""
    n, k, m = np.arange(-25, 26), 2 * pi * frequency, np.sqrt(epsilon + 0j)
    x, ratio = k * radius, m if physics == "maxwell-ez" else 1 / m
    inner, slope = jv(n, m * x), ratio * jvp(n, m * x)
    a = (slope * jv(n, x) - inner * jvp(n, x)) / (inner * h1vp(n, x) - slope * hankel1(n, x))
    scattered = 4 / k * np.sum(abs(a) ** 2)
    far = 2 / (pi * k) * abs(np.exp(1j * np.outer(angles, n)) @ a) ** 2
    return scattered, -4 / k * np.sum(a.real) - scattered, far


class Devices(Driver):
    def test_straight_guide(self):
        for physics, contrast in ("maxwell-hz", (2.85 / 1.444) ** 2), ("maxwell-ez", 1):
            behind = {"back": {"line": [[-1.3, -1.4], [-1.3, 1.4]], "direction": "-x"}}
            ahead = {"on": {"line": [[0, -1.4], [0, 1.4]], "direction": "+x"}}
            result = self.call("run", GUIDE | {"physics": physics, "fluxes": behind | ahead})
            f = np.array(result["s"]["frequency"])
            index = np.array([slab_index(frequency, contrast) for frequency in f])
            self.near(result["ports"]["a"]["index"][0], index, 1e-5)
            ratio = amplitude(result, "b,a") / np.exp(4j * pi * f * index)
            self.near(abs(ratio), 1, 1e-4)
            self.near(np.angle(ratio), 0, 1e-4)
            self.near(amplitude(result, "a,a"), 0, 10 ** (-70 / 20))
            self.near(np.divide(*(result["fluxes"][k]["power"] for k in ("back", "on"))), 0, 1e-6)

    def test_block_in_a_metal_guide(self):
        result = self.call("run", BLOCK)
        f = np.array(result["s"]["frequency"])
        k, q = (2 * pi * np.sqrt(epsilon * f**2 - 0.25) for epsilon in (1, 2))
        t = 1 / (np.cos(q) - 0.5j * (k / q + q / k) * np.sin(q))
        r = 0.5j * (q / k - k / q) * np.sin(q) * t
        exact = [
            [r * np.exp(2j * k), t * np.exp(1.5j * k)],
            [t * np.exp(1.5j * k), r * np.exp(1j * k)],
        ]
        found = np.array([[amplitude(result, f"{b},{a}") for a in "ab"] for b in "ab"])
        self.near(found, exact, 1e-3)
        self.near(skrf.Network(str(self.out / "s.s2p")).s, found.transpose(2, 0, 1).conj(), 1e-9)

    def test_same_bits_on_other_ranks(self):
        if not list(Path(PROGRAM).parent.glob("dualcell-helpers/dualcell-mpi.*")):
            self.skipTest("this build has no MPI")
        launcher = (
            "env ASAN_OPTIONS=detect_leaks=0 mpirun --allow-run-as-root --oversubscribe -n 2 "
            "--bind-to none --mca btl self,vader --mca oob_tcp_if_include lo"
        )
        case = BLOCK | {"maps": {"frequencies": [0.8]}}
        alone, picture = self.call("run", case), (self.out / "map_0000.png").read_bytes()
        self.assertEqual(self.call("run", case, launcher=launcher.split())["s"], alone["s"])
        self.assertEqual((self.out / "map_0000.png").read_bytes(), picture)

    def test_restart_of_an_open_end(self):
        case = BLOCK | {"output": {"checkpoint": 5}}
        whole = self.call("run", case)
        words = [PROGRAM, "run", self.folder / "case.yaml", "--output", self.out, "--threads=1"]
        (self.out / "checkpoint.h5").unlink()
        with subprocess.Popen(words) as first:
            while first.poll() is None and not (self.out / "checkpoint.h5").exists():
                time.sleep(0.001)
            first.terminate()
        again = self.call("run", case, "--restart")
        self.assertGreater(again["first_step"], 0)
        self.assertEqual(again["s"], whole["s"])

    def test_reciprocal_and_passive(self):
        two = {name: port | {"modes": 2} for name, port in GUIDE["ports"].items()}
        case = with_shapes(GUIDE, disk("core", 0.2, (0.1, 0.3))) | {"ports": two, "excite": "all"}
        self.call("run", case | {"physics": "maxwell-ez"})
        s = skrf.Network(str(self.out / "s.s4p")).s
        self.near(s, s.transpose(0, 2, 1), 1e-3)
        self.assertLess(np.linalg.norm(s, 2, axis=(1, 2)).max(), 1 + 1e-3)
        self.assertGreater(abs(s[:, 3, 0]).min(), 0.02)

    def test_rods_follow_mie(self):
        drude = {"base": 1, "drude": [{"strength": 1, "frequency": 1, "damping": 0.1}]}
        for physics, material, angle in (
            ("maxwell-ez", 4, 0),
            ("maxwell-hz", 4, 35),
            ("maxwell-hz", drude, 90),
            ("maxwell-ez", drude, 200),
        ):
            case = {
                "physics": physics,
                "frequencies": {"from": 0.4, "to": 0.8, "count": 5},
                "geometry": {"box": [[-0.8, -0.8], [0.8, 0.8]], "shapes": [disk("rod", 0.3)]},
                "materials": {"rod": {"epsilon": material}},
                "boundaries": {"default": "pml"},
                "scattering": {"direction": angle, "far_field": 24},
            }
            found = self.call("run", case)["scattering"]
            turn = np.radians(np.subtract(found["angle"], angle))
            exact = [
                mie(physics, f, 4 if material == 4 else 1 - 1 / (f * (f + 0.1j)), 0.3, turn)
                for f in found["frequency"]
            ]
            for k, name in enumerate(("scattered", "absorbed", "far_field")):
                with self.subTest((physics, angle, name)):
                    scale = max(np.max(row[2 if k == 2 else 0]) for row in exact)
                    self.near(
                        np.divide(found[name], scale), [row[k] / scale for row in exact], 1e-3
                    )

    def test_sheet_through_the_layers(self):
        signal = "-2 * exp(-((t - 4) / 1.2)^2) * sin(2 * pi * (t - 4))"
        case = {
            "physics": "maxwell-ez",
            "geometry": {"box": [[-2, -1.5], [2, 1.5]], "shapes": []},
            "mesh": {"size": 0.4},
            "boundaries": {"default": "pml"},
            "pml": {"thickness": 1},
            "sources": [
                {"field": "Ez", "line": [[-1, -1.5], [-1, 1.5]], "signal": signal, "extend": True}
            ],
            "time": {"end": 14},
            "probes": {"axis": [1.5, 0], "edge": [1.5, 1.4]},
        }
        self.call("run", case)
        table = np.loadtxt(self.out / "probes.csv", delimiter=",", skiprows=1)
        t = table[:, 0] - 6.5
        for column in 1, 4:
            self.near(
                abs(table[:, column]), abs(np.exp(-((t / 1.2) ** 2)) * np.sin(2 * pi * t)), 3e-3
            )

    def test_ring_need_not_ring_down(self):
        result = self.call("run", "cases/add-drop.yaml")
        f, drop = np.array(result["s"]["frequency"]), abs(amplitude(result, "drop,in")) ** 2
        close = abs(f - 0.62676) < 3e-4
        a, b, c = np.polyfit(f[close] - 0.62676, 1 / drop[close], 2)
        shift = -b / (2 * a)
        self.near(shift, 0, 2e-5)
        self.near(0.62676 / (2 * np.sqrt(c / a - shift**2)), 829, 0.01, relative=True)
        self.assertLess(max(drop + abs(amplitude(result, "through,in")) ** 2), 1 + 1e-3)
        self.assertLess(result["time"], 600)
        table = np.loadtxt(ROOT / "tests/data/add_drop_reference.csv", delimiter=",", skiprows=1)
        independent = (table[::-1, 1::2] + 1j * table[::-1, 2::2]).T
        found = [amplitude(result, f"{port},in") for port in ("in", "through", "drop")]
        self.near(found, independent, 1e-3)

    def test_tails_equal_a_ring_down(self):
        mirrors = [{"group": "block", "rectangle": [[x, -1], [x + 0.1, 2]]} for x in (1, 1.6, 2.2)]
        case = BLOCK | {"excite": ["a"], "materials": {"block": {"epsilon": 12}}}
        case["geometry"] = BLOCK["geometry"] | {"shapes": mirrors}
        case["frequencies"] = {"from": 0.7, "to": 1.1, "count": 401}
        short = self.call("run", case)
        long = self.call("run", case | {"time": {"end": 10 * short["time"]}})
        self.near(amplitude(short, "b,a"), amplitude(long, "b,a"), 1e-3)

    def test_sampled_outline_is_smoothed(self):
        turn = np.linspace(0, 2 * pi, 2000, endpoint=False)
        outline = np.round(np.transpose([np.cos(turn), np.sin(turn)]), 3).tolist()
        results = []
        for shape in disk("rod", 1), {"group": "rod", "polygon": outline}:
            case = {
                "physics": "maxwell-ez",
                "geometry": {"box": [[-1.5, -1.5], [1.5, 1.5]], "shapes": [shape]},
                "mesh": {"size": 0.4},
                "materials": {"rod": {"epsilon": 4}},
            }
            step = {"dt_max": self.call("info", case)["dt_max"]}
            results.append(self.call("eigs", case, "--count=4") | step)
        self.near(results[1]["eigenvalues"], results[0]["eigenvalues"], 2e-4, relative=True)
        self.assertGreater(results[1]["dt_max"], 0.6 * results[0]["dt_max"])

    def test_any_scale(self):
        squares = []
        for unit in 1, 1e-7, 1e4:
            bent = {"points": [[-9 * unit, 0], [0, 0], [0, 9 * unit]], "width": 0.3 * unit}
            shapes = [
                {"group": "core", "path": bent | {"bend": 0.5 * unit}},
                {"hole": "post", "disk": {"centre": [0.5 * unit, -0.5 * unit], "radius": unit / 5}},
            ]
            case = {
                "physics": "maxwell-ez",
                "geometry": {"box": [[-unit, -unit], [unit, unit]], "shapes": shapes},
                "mesh": {"size": 0.3 * unit},
                "materials": {"core": {"epsilon": 4}},
                "boundaries": {"post": "pec", "default": "pec"},
            }
            squares.append(self.call("eigs", case, "--count=1")["eigenvalues"][0] * unit**2)
        self.near(squares[1:], squares[0], 1e-5, relative=True)

    def test_examples(self):
        for name, outputs in ("coupler", ("bar,in", "cross,in")), ("muffler", ("in,in", "out,in")):
            result = self.call("run", f"cases/{name}.yaml")
            self.near(sum(abs(amplitude(result, key)) ** 2 for key in outputs), 1, 1e-2)
        self.assertGreater(max(result["transmission_loss"]["out,in"]), 6)
        grating = self.call("run", "cases/grating.yaml")["scattering"]
        self.near(np.add(grating["reflected"], grating["transmitted"]), 1, 1e-3)
        self.assertIn("probe_0000.wav", self.call("run", "cases/room.yaml")["files"])


unittest.main()
