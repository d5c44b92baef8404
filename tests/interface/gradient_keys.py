"""Which runs `gradients` makes, and what it refuses rather than give a wrong derivative."""

import json
import signal
import unittest

from driver import GUIDE, Driver, disk, long_test, with_shapes

BLOCK = {"group": "block", "rectangle": [[0, 0], ["length", 0.2]]}
DUCT = {
    "physics": "acoustic",
    "frequencies": ["f"],
    "accuracy": 0.03,
    "constants": {"f": 0.4, "length": 0.3, "height": 0.4, "end": 1, "rho": 1, "wall": 3, "p": 3},
    "degree": "p",
    "geometry": {"box": [[-1, 0], [1.5, "height"]], "shapes": [BLOCK]},
    "materials": {
        "default": {"density": "rho", "compressibility": 1},
        "block": {"density": 3, "compressibility": 1},
    },
    "boundaries": {"left": "pml", "right": "pml"},
    "ports": {
        "a": {"line": [[-0.6, 0], [-0.6, "height"]], "into": "+x"},
        "b": {"line": [["end", 0], ["end", "height"]], "into": "-x"},
    },
}


class Keys(Driver):
    solver = "frequency"

    def test_only_the_needed_runs_are_made(self):
        both = self.call("run", DUCT | {"gradients": ["length"]}, "--verify")
        self.assertEqual(list(both["gradients"]["length"]["s"]), ["a,a", "b,a"])
        self.assertIn("b,b", both["s"])
        self.assertIn("gradients", both["uncertainty"])
        one = self.call("run", DUCT | {"gradients": {"by": ["length"], "of": ["a,a"]}})
        self.assertEqual(list(one["gradients"]["length"]["s"]), ["a,a"])
        self.assertNotIn("b,b", one["s"])

    def test_refusals(self):
        for gradients, cause in (
            (["width"], "no constant 'width'"),
            (["length", "length"], "twice"),
            (["f"], "the band"),
            (["p"], "degree"),
            ({"by": ["length"], "of": ["a,c"]}, "its two ports"),
        ):
            self.refuse("run", DUCT | {"gradients": gradients}, cause)
        lined = DUCT | {"boundaries": DUCT["boundaries"] | {"bottom": {"impedance": "wall"}}}
        self.refuse("run", lined | {"gradients": ["wall"]}, "impedance")
        self.refuse("run", lined | {"gradients": ["length"]}, "impedance")
        bare = {key: value for key, value in DUCT.items() if key != "ports"}
        bare |= {"solver": "time", "time": {"end": 1}}
        self.refuse("run", bare | {"gradients": ["length"]}, "only S-parameters")

    def test_changes_where_guides_leave(self):
        def refuse(case, *parts):
            self.refuse("run", case | {"constants": {"c": 1}, "gradients": ["c"]}, *parts)

        guide = GUIDE | {"accuracy": 0.03}
        cladding = GUIDE["materials"] | {"default": {"index": "1.444*c"}}
        refuse(guide | {"materials": cladding}, "around the guides")
        slanted = {"points": [[0, 0], ["c", 3]], "width": 0.4}
        refuse(with_shapes(guide, {"group": "core", "path": slanted}), "right angle")
        core = GUIDE["materials"] | {"core": {"index": "2.85*c"}}
        refuse(with_shapes(guide, disk("core", 0.1, (1.3, 0.5))) | {"materials": core}, "behind it")
        turning = {"b": {"line": [["c", -1.4], [1, 1.4]], "into": "-x"}}
        refuse(guide | {"ports": GUIDE["ports"] | turning}, "the direction of a port's line")

    def test_refusals_in_three_dimensions(self):
        def refuse(cause, *shapes, **keys):
            geometry = {"box": [[-1, 0, 0], [1.5, "height", 0.3]], "shapes": list(shapes)}
            case = DUCT | {"geometry": geometry, "gradients": ["length"], "solver": "time"}
            self.refuse("run", case | keys, "'length'", cause)

        low = BLOCK | {"rectangle": [[0.1, 0.1], [0.3, 0.3]], "z": [0, 0.15]}
        slab = {"group": "block", "z": ["length / 2", 9]}
        refuse("parts two outlines", BLOCK, low)
        refuse("parts two heights", low, slab)
        refuse("behind it", slab, disk("block", 0.1, (1.25, 0.2)))
        wedge = {"group": "block", "polygon": [[1, 0], [2, "length"], [2, 0]]}
        refuse("at a slant", wedge, ports={"a": DUCT["ports"]["a"]})

    @long_test
    def test_a_restart_keeps_the_fields_of_finished_runs(self):
        case = DUCT | {"gradients": ["length"], "solver": "time", "time": {"end": 600}}
        whole = self.call("run", case)["gradients"]
        status, said = self.signal_when(lambda said: "run 2 of" in said, signal.SIGUSR1, case)
        self.assertEqual(status, 1, said)
        for _ in "stopped", "finished":
            done = self.start("run", case, "--restart")
            self.assertEqual(json.loads(done.stdout)["gradients"], whole)
        twin = case | {"constants": DUCT["constants"] | {"twin": 0.3}, "gradients": ["twin"]}
        self.assertIn("another case", self.start("run", twin, "--restart").stderr)

    def test_a_constant_that_changes_nothing(self):
        done = self.start("run", DUCT | {"gradients": ["wall"]})
        self.assertIn("'wall' changes no outline", done.stderr)
        self.assertEqual(self.summary()["gradients"]["wall"]["s"]["b,a"], {"re": [0], "im": [0]})

    def test_outlines_that_lie_on_each_other(self):
        shapes = [BLOCK, BLOCK | {"rectangle": [[0.1, 0.1], [0.3, 0.3]]}]
        case = DUCT | {"geometry": DUCT["geometry"] | {"shapes": shapes}, "gradients": ["length"]}
        self.assertIn("on one side", " ".join(self.call("run", case, sound=False)["warnings"]))


unittest.main()
