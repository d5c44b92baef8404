"""A run goes on from its checkpoint as it would have, whatever the defaults now are."""

import json
import lzma
import random
import re
import shutil
import signal
import time
import unittest

import h5py
import numpy as np
from driver import ROOT, Driver, amplitude, chamber, long_test

RELEASED = ROOT / "tests/released"


def numbers(value):
    if isinstance(value, dict):
        return [x for key in sorted(value) for x in numbers(value[key])]
    return np.ravel(value).tolist()


class Released(Driver):
    def goes_on(self, name, version):
        stem = RELEASED / f"{name}-{version}"
        expected = json.loads(stem.with_suffix(".json").read_text())
        self.out.mkdir(exist_ok=True)
        packed = stem.with_suffix(".h5.xz").read_bytes()
        (self.out / "checkpoint.h5").write_bytes(lzma.decompress(packed))
        result = self.call("run", RELEASED / f"{name}.yaml", "--restart", sound=False)
        for key in "triangles", "layer_triangles", "degree", "precision", "dt", "first_step":
            self.assertEqual(result[key], expected[key], key)
        rows = np.loadtxt(self.out / "probes.csv", delimiter=",", skiprows=1)
        peak = np.abs(rows).max(axis=0)
        for step, row in expected["rows"].items():
            self.near(rows[int(step)] / peak, row / peak, 1e-9)
        for key in {"fluxes", "s", "scattering"} & expected.keys():
            for part, values in expected[key].items():
                found = result[key][part]
                if isinstance(values, dict):
                    found = {k: found[k] for k in values}
                self.near(numbers(found), numbers(values), 1e-6 * np.abs(numbers(values)).max())

    def test_script_of_version_1(self):
        self.goes_on("disk", 1)

    def test_script_of_version_2(self):
        self.goes_on("disk", 2)

    def test_guide_of_version_2(self):
        self.goes_on("guide", 2)

    def test_duct_of_version_2(self):
        self.goes_on("duct", 2)

    def test_row_of_version_2(self):
        self.goes_on("row", 2)

    def test_rods_of_version_2(self):
        self.goes_on("rods", 2)

    def test_dipole_of_version_2(self):
        self.goes_on("dipole", 2)

    def test_mirrored_guide_of_version_3(self):
        self.goes_on("mirrored", 3)

    def test_solid_cell_of_version_3(self):
        self.goes_on("cell", 3)


def three_ducts():
    """Has six excitations, and a checkpoint about every fiftieth step."""
    walls = [{"hole": "wall", "rectangle": [[-1, y], [3, y + 0.05]]} for y in (0.05, 0.15)]
    ports = {
        f"{side}{k}": {"line": [[x, 0.1 * k], [x, 0.1 * k + 0.05]], "into": into}
        for k in range(3)
        for side, x, into in (("a", 0.1, "+x"), ("b", 0.5, "-x"))
    }
    geometry = {"box": [[0, 0], [0.6, 0.25]], "shapes": walls}
    return chamber(geometry=geometry, ports=ports, excite="all", output={"checkpoint": 0.001})


class Excitations(Driver):
    def stored(self, *names):
        with h5py.File(self.out / "checkpoint.h5", locking=False) as file:
            return [int(file.attrs[name]) for name in names]

    def after_a_checkpoint(self, delay):
        def stamp():
            path = self.out / "checkpoint.h5"
            return path.exists() and (path.stat().st_mtime_ns, path.stat().st_ino)

        def ready(_):
            if stamp() == before:
                return False
            time.sleep(delay)
            return True

        before = stamp()
        return ready

    @long_test
    def test_twenty_kills_change_no_bit(self):
        whole = self.call("run", three_ducts())
        files = {name: (self.out / name).read_bytes() for name in ("s.csv", "s.s6p")}
        shutil.rmtree(self.out)
        moments, kills, finished, seen = random.Random(1), 0, 0, set()
        while True:
            ready = self.after_a_checkpoint(moments.uniform(0, 0.01))
            status, said = self.signal_when(ready, signal.SIGKILL, three_ducts(), "--restart")
            self.assertIn(status, (0, -signal.SIGKILL), said)
            for run in re.findall(r"run (\d) of 6", said):
                self.assertGreater(int(run), finished, "a finished excitation was repeated")
            finished, later = self.stored("runs_done", "later_run")
            seen.add(later)
            kills += status != 0
            if finished < 6:
                continue
            self.assertEqual(self.call("run", three_ducts(), "--restart")["s"], whole["s"])
            for name, contents in files.items():
                self.assertEqual((self.out / name).read_bytes(), contents)
            if kills >= 20 and len(seen) > 3:
                break
            shutil.rmtree(self.out)
            finished = 0

    @long_test
    def test_a_signal_keeps_the_later_run(self):
        case = three_ducts() | {"output": {}, "time": {"end": 0.1}}
        whole = self.call("run", case)
        status, said = self.signal_when(lambda said: "run 3 of 6" in said, signal.SIGUSR1, case)
        self.assertEqual(status, 1, said)
        self.assertEqual(self.summary()["status"], "stopped")
        done = self.start("run", case, "--restart")
        self.assertEqual(re.findall(r"run \d", done.stderr)[0], re.findall(r"run \d", said)[-1])
        self.assertEqual(json.loads(done.stdout)["s"], whole["s"])


class Ends(Driver):
    """A finished run is restarted, to make it more accurate."""

    def goes_on(self, first, second, tolerance):
        case = chamber(output={"checkpoint": 1}, excite="all")
        settled = self.call("run", case | {"time": {"end": 0.15}})
        begun = self.call("run", case | {"time": first}, sound=False)
        result = self.call("run", case | {"time": second}, "--restart")
        self.assertEqual(result["first_step"], begun["steps"])
        self.assertGreater(result["steps"], begun["steps"])
        for name in "out,in", "in,in", "in,out":
            self.near(amplitude(result, name), amplitude(settled, name), tolerance)

    @long_test
    def test_tighter_tolerance(self):
        self.goes_on({"tolerance": 1e-2}, {"tolerance": 1e-7}, 1e-5)

    @long_test
    def test_open_end_becomes_fixed(self):
        self.goes_on({}, {"end": 0.15}, 1e-5)

    @long_test
    def test_fixed_end_becomes_open(self):
        self.goes_on({"end": 0.004}, {"tolerance": 1e-6}, 1e-5)


if __name__ == "__main__":
    unittest.main()
