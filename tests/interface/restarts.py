"""A run goes on from its checkpoint as it would have, whatever the defaults now are."""

import json
import lzma
import unittest

import numpy as np
from driver import ROOT, Driver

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


if __name__ == "__main__":
    unittest.main()
