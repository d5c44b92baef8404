"""The readings go through --verify and a restart."""

import json
import signal
import unittest

import numpy as np
from driver import Driver, long_test
from layered import row

FILM = row("maxwell-hz", 0.2, 1.2, [("film", -0.3, 0)], {"film": {"index": 2}}) | {
    "frequencies": {"from": 0.9, "to": 1.1, "count": 21},
    "scattering": {"direction": "-y", "angle": 30},
    "accuracy": 0.03,
}


class Readings(Driver):
    @long_test
    def test_a_fixed_angle_is_verified(self):
        result = self.call("run", FILM, "--verify")
        errors = result["uncertainty"]["scattering"]["orders"]
        self.assertEqual([order["side"] for order in errors], ["reflected", "transmitted"])
        self.assertTrue(0 < np.max([order["re"] for order in errors]) < 0.03)

    def test_a_fixed_angle_keeps_its_runs(self):
        case = FILM | {"output": {"checkpoint": 1000}}
        whole = self.call("run", case)
        self.signal_when(lambda said: "run 3" in said, signal.SIGUSR1, case)
        done = self.start("run", case, "--restart")
        self.assertEqual(json.loads(done.stdout)["scattering"], whole["scattering"])

    def test_a_room_is_verified(self):
        case = {
            "physics": "acoustic",
            "frequencies": [177, 354],
            "accuracy": 0.03,
            "geometry": {"box": [[0, 0], [2, 0.3]]},
            "materials": {"default": {"density": 1.2, "speed": 343}},
            "boundaries": {"right": {"absorption": {250: 0.8}}},
            "sources": [{"field": "p", "point": [0.3, 0.1], "signal": "pulse"}],
            "probes": {"ear": [1.5, 0.1]},
            "reverberation": True,
            "emission": True,
        }
        result = self.call("run", case, "--verify")
        (t30,), errors = result["reverberation"]["t30"]["ear"], result["uncertainty"]
        self.assertTrue(0 < errors["reverberation"]["t30"]["ear"][0] < 0.03 * t30)
        self.assertLessEqual({"emission", "probe_spectra"}, errors.keys())


unittest.main()
