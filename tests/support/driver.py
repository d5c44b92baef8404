"""Runs the program on cases that are written as dicts. The first argument is the program."""

import functools
import json
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np

PROGRAM = sys.argv.pop(1)
ROOT = Path(__file__).resolve().parents[2]

GUIDE = {
    "physics": "maxwell-hz",
    "wavelengths": {"from": 1.5, "to": 1.6, "count": 5},
    "geometry": {
        "box": [[-1.5, -1.5], [1.5, 1.5]],
        "shapes": [{"group": "core", "rectangle": [[-9, -0.225], [9, 0.225]]}],
    },
    "materials": {"default": {"index": 1.444}, "core": {"index": 2.85}},
    "boundaries": {"default": "pml"},
    "ports": {
        "a": {"line": [[-1, -1.4], [-1, 1.4]], "into": "+x"},
        "b": {"line": [[1, -1.4], [1, 1.4]], "into": "-x"},
    },
}


def complex_list(entry):
    return np.array(entry["re"], float) + 1j * np.array(entry["im"], float)


def amplitude(result, name):
    return complex_list(result["s"][name])


def disk(group, radius, centre=(0, 0)):
    return {"group": group, "disk": {"centre": centre, "radius": radius}}


def with_shapes(case, *shapes):
    geometry = case["geometry"]
    return case | {"geometry": geometry | {"shapes": [*geometry["shapes"], *shapes]}}


def chamber(**keys):
    """A small muffler, which runs in a moment."""
    corners = [[-1, 0.02, 0, 1], [-1, -1, 0, -0.02], [0.3, 0.02, 1, 1], [0.3, -1, 1, -0.02]]
    return {
        "physics": "acoustic",
        "frequencies": {"from": 100, "to": 1500, "count": 15},
        "geometry": {
            "box": [[-0.3, -0.1], [0.6, 0.1]],
            "shapes": [{"hole": "wall", "rectangle": [c[:2], c[2:]]} for c in corners],
        },
        "materials": {"default": {"density": 1.2, "speed": 343}},
        "boundaries": {"default": "hard", "left": "matched", "right": "matched"},
        "ports": {
            "in": {"line": [[-0.2, -0.02], [-0.2, 0.02]], "into": "+x"},
            "out": {"line": [[0.5, -0.02], [0.5, 0.02]], "into": "-x"},
        },
        "accuracy": 1e-2,
    } | keys


def long_test(test):
    """CMake gives such a test the label `long`, so that the sanitizers leave it out."""
    return test


def both_solvers(test):
    """Has a test pass by time steps, and again in the frequency domain."""

    @functools.wraps(test)
    def twice(self):
        for solver in "time", "frequency":
            with self.subTest(solver=solver):
                self.setUp()
                self.solver = solver
                test(self)

    return twice


class Driver(unittest.TestCase):
    solver = "time"  # for a case that names none

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.out = self.folder / "out"

    def words(self, command, case, *options, threads=1):
        if isinstance(case, dict):
            path = self.folder / "case.yaml"
            path.write_text(json.dumps(case))
        else:
            path = ROOT / case
        if command in ("run", "info") and not (isinstance(case, dict) and "solver" in case):
            options = f"--set=solver={self.solver}", *options
        fixed = [f"--threads={threads}", "--backend=cpu"]
        return [PROGRAM, command, path, "--json", "--output", self.out, *options, *fixed]

    def start(self, command, case, *options, launcher=(), threads=1):
        words = [*launcher, *self.words(command, case, *options, threads=threads)]
        return subprocess.run(words, capture_output=True, text=True, timeout=800)

    def signal_when(self, ready, number, case, *options):
        """Signals a run once `ready` holds for what it has said. Gives its status and that."""
        log = self.folder / "log"
        with log.open("w") as said:
            words = self.words("run", case, *options)
            job = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=said)
        while job.poll() is None and not ready(log.read_text()):
            time.sleep(0.001)
        job.send_signal(number)
        return job.wait(), log.read_text()

    def summary(self):
        return json.loads((self.out / "summary.json").read_text())

    def call(self, command, case, *options, sound=True, **more):
        done = self.start(command, case, *options, **more)
        self.assertEqual(done.returncode, 0, done.stderr)
        result = json.loads(done.stdout)
        if sound:
            self.assertEqual(result["warnings"], [])
        return result

    def refuse(self, command, case, *parts):
        with self.subTest(parts):
            done = self.start(command, case)
            self.assertEqual(done.returncode, 2, done.stderr)
            for part in ("case.yaml", *parts):
                self.assertIn(part, done.stderr)

    def near(self, values, expected, tolerance, relative=False):
        errors = np.abs(np.subtract(values, expected))
        worst = np.max(errors / np.abs(expected) if relative else errors)
        print(f"{self.id()}: off by {worst:.2g}, of {tolerance:g}", flush=True)
        self.assertLessEqual(worst, tolerance, f"{values} for {expected}")
