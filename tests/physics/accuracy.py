"""The short form of perf/accuracy.py: random cases keep the promise of `accuracy`."""

import sys
import unittest

from driver import ROOT, Driver

sys.path.append(str(ROOT / "perf"))
from random_cases import KINDS, trial


class Accuracy(Driver):
    def check(self, accuracy, kinds, seeds):
        for kind in kinds:
            for seed in seeds:
                drawn = trial(kind, seed)
                for solver in "time", "frequency":
                    with self.subTest(kind=kind, seed=seed, solver=solver):
                        case = drawn.case | {"accuracy": accuracy, "solver": solver}
                        self.near(drawn.error(self.call("run", case)), 0, accuracy)

    def test_a_hundredth(self):
        self.check(1e-2, KINDS, [4, 5])

    def test_a_thousandth(self):
        self.check(1e-3, KINDS, [2])

    def test_a_ten_thousandth(self):
        self.check(1e-4, ["film", "guide", "plug"], [0, 1])


unittest.main()
