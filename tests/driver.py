"""Runs the program on cases that are written as dicts. The first argument is the program."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np

PROGRAM = sys.argv.pop(1)
ROOT = Path(__file__).resolve().parent.parent


def amplitude(result, name):
    return np.array(result["s"][name]["re"]) + 1j * np.array(result["s"][name]["im"])


def disk(group, radius, centre=(0, 0)):
    return {"group": group, "disk": {"centre": centre, "radius": radius}}


class Driver(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.out = self.folder / "out"

    def start(self, command, case, *options, launcher=()):
        if isinstance(case, dict):
            path = self.folder / "case.yaml"
            path.write_text(json.dumps(case))
        else:
            path = ROOT / case
        words = [*launcher, PROGRAM, command, path, "--json", "--output", self.out, *options]
        return subprocess.run(
            [*words, "--threads=1", "--backend=cpu"], capture_output=True, text=True, timeout=800
        )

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
