"""Which solver runs, what each refuses, and what the frequency domain promises besides numbers."""

import signal
import unittest

from driver import Driver, amplitude, chamber

PULSE = {"field": "p", "point": [0.3, 0.2], "signal": "pulse"}
CAVITY = {
    "physics": "acoustic",
    "frequencies": [0.4, 0.45],
    "geometry": {"box": [[0, 0], [1, 0.7]], "shapes": []},
    "sources": [PULSE],
    "maps": {"frequencies": [0.4]},
}
SHORT = {"frequencies": [900, 1000], "degree": 3}
IN_TIME = {
    "time": {"end": 1},
    "exact": {"p": "0"},
    "resonances": {"probe": "a", "from": 0.4, "to": 0.5},
}
ABOUT_STEPS = {"dt", "dt_max", "steps", "scheme", "time", "first_step", "energy"}
ABOUT_STEPS |= {"dofs_per_second", "updates_per_second"}


def without(case, *keys):
    return {key: value for key, value in case.items() if key not in keys}


class Solvers(Driver):
    solver = "auto"

    def chosen(self, case, *options):
        return self.call("info", case, *options, sound=False)["solver"]

    def test_auto_steps_for_anything_in_time(self):
        self.assertEqual(self.chosen(CAVITY), "frequency")
        heard = CAVITY | {"probes": {"a": [0.5, 0.5]}}
        self.assertEqual(self.chosen(heard), "time")
        for more in {"time": {"end": 1}}, {"output": {"checkpoint": 9}}, {"output": {"times": [1]}}:
            self.assertEqual(self.chosen(CAVITY | more), "time")
        self.assertEqual(self.call("bench", CAVITY, "--steps=2", "--repeat=1")["solver"], "time")

    def test_auto_steps_a_large_box_over_a_wide_band(self):
        case = {
            "physics": "maxwell-ez",
            "geometry": {"box": [[0, 0], [16, 16]], "shapes": []},
            "scattering": {"direction": "+x"},
            "accuracy": 1e-2,
        }
        for count, solver in (3, "frequency"), (300, "time"):
            band = {"frequencies": {"from": 0.5, "to": 1.5, "count": count}}
            self.assertEqual(self.chosen(case | band), solver)

    def test_keys_that_need_time_are_refused(self):
        case = CAVITY | {"solver": "frequency", "probes": {"a": [0.5, 0.5]}}
        for key, value in IN_TIME.items():
            self.refuse("run", case | {key: value}, key, "solver: time")
        self.refuse("run", case | {"output": {"every": 1}}, "every", "solver: time")
        room = {"reverberation": True, "frequencies": [80, 400]}
        self.refuse("run", without(case, "maps") | room, "reverberation", "solver: time")
        self.refuse("run", without(case, "sources"), "drive the field")
        self.refuse("run", without(case, "probes", "maps"), "asks for none")
        self.refuse("run", case | {"sources": [PULSE | {"signal": "sin(t)"}]}, "does not end")
        self.refuse("run", case | {"solver": "steps"}, "auto", "frequency")
        solid = {"geometry": {"box": [[0, 0, 0], [1, 1, 1]], "shapes": []}}
        self.refuse("run", without(case, "maps", "probes", "sources") | solid, "in the plane")
        self.refuse("bench", case, "solver: time")
        done = self.start("run", case, "--restart")
        self.assertEqual(done.returncode, 2)
        self.assertIn("no checkpoints", done.stderr)

    def test_factors_beyond_the_memory(self):
        side = 1000
        case = CAVITY | {"geometry": {"box": [[0, 0], [side, side]], "shapes": []}, "degree": 9}
        self.refuse("run", case | {"solver": "frequency"}, "the factors", "GB", "solver: time")

    def test_both_give_the_same_keys_and_files(self):
        case = chamber(**SHORT, excite="all", maps={"frequencies": [900]}, accuracy=0.05)
        stepped, swept = (self.call("run", case | {"solver": s}) for s in ("time", "frequency"))
        self.assertEqual(set(stepped) - set(swept), ABOUT_STEPS)
        self.assertEqual(set(swept) - set(stepped), {"factorisations", "solves"})
        self.assertEqual(swept["files"], stepped["files"])
        self.assertEqual(self.summary(), swept)

    def test_excitations_share_the_factorisations(self):
        one, both = (self.call("run", chamber(excite=ports)) for ports in (["in"], "all"))
        self.assertEqual(both["factorisations"], one["factorisations"])
        self.near(amplitude(both, "out,in"), amplitude(one, "out,in"), 1e-4)

    def test_same_bits_on_more_threads(self):
        case = chamber(frequencies={"from": 900, "to": 1300, "count": 40}, degree=5)
        self.assertEqual(self.call("run", case, threads=3)["s"], self.call("run", case)["s"])

    def test_verify(self):
        result = self.call("run", chamber(**SHORT), "--verify")
        self.assertEqual(result["solver"], "frequency")
        self.assertTrue(0 < max(result["uncertainty"]["s"]["out,in"]["re"]) < 1e-2)

    def test_a_closed_cavity_on_its_resonance(self):
        self.call("run", CAVITY)
        for band in [0.5], {"from": 0.4, "to": 0.6, "count": 41}:
            case = without(CAVITY, "maps") | {"frequencies": band, "emission": True}
            self.assertRegex(self.start("run", case).stderr, r"the frequency 0\.5\b.* a resonance")

    def test_a_frequency_too_low_for_the_mesh(self):
        case = chamber(frequencies=[0.003, 1000])
        self.assertEqual(self.chosen(case), "time")
        result = self.call("run", case | {"solver": "frequency"}, sound=False)
        self.assertIn("rounding may exceed", " ".join(result["warnings"]))

    def test_a_signal_stops_a_sweep(self):
        case = chamber(frequencies={"from": 100, "to": 30000, "count": 3000}, solver="frequency")
        begun = (self.out / "summary.json").exists
        status, said = self.signal_when(lambda _: begun(), signal.SIGINT, case)
        self.assertEqual((status, self.summary()["status"]), (1, "stopped"))
        self.assertIn("of 3000 frequencies done", said)

    def test_an_unfinished_checkpoint_is_not_overwritten(self):
        case = chamber(frequencies=[100, 6000])
        begun = (self.out / "summary.json").exists
        self.signal_when(lambda _: begun(), signal.SIGINT, case | {"solver": "time"})
        done = self.start("run", case)
        self.assertEqual(done.returncode, 2)
        self.assertIn("--restart", done.stderr)
        self.assertEqual(self.call("info", case)["solver"], "frequency")


unittest.main()
