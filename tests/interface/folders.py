"""A folder never passes old results off as new, and keeps the files of its user."""

import signal
import unittest

from driver import Driver, chamber, long_test

OTHER = chamber(materials={"default": {"density": 1.2, "speed": 400}}, probes={"p": [0.1, 0]})
ENDLESS = OTHER | {"time": {"end": 500}, "output": {"times": [0.001], "formats": ["vtu"]}}


class Folders(Driver):
    def names(self, folder=""):
        paths = (self.out / folder).glob("[!.]*")
        return {path.name for path in paths if path.is_file()}

    def has_begun(self, _):
        return (self.out / "fields.pvd").exists()

    @long_test
    def test_killed_job_leaves_no_mixture(self):
        old = set(self.call("run", chamber(excite="all"))["files"])
        (self.out / "notes.txt").write_text("mine")
        self.signal_when(self.has_begun, signal.SIGKILL, ENDLESS)
        self.assertEqual(self.summary()["status"], "running")
        self.assertEqual(self.names() & old, {"summary.json"})
        self.assertEqual(self.names("outdated"), old)
        new = set(self.call("run", OTHER)["files"])
        self.assertEqual(self.names(), new | {"notes.txt"})
        self.assertEqual(self.names("outdated"), {"s.s2p", "fields.pvd", "fields_0000.vtu"})

    def test_stopped_job_lists_only_its_own(self):
        self.call("run", chamber(excite="all"))
        self.signal_when(self.has_begun, signal.SIGTERM, ENDLESS)
        self.assertEqual(self.summary()["status"], "stopped")
        self.assertEqual(self.names(), set(self.summary()["files"]))
        self.assertNotIn("s.csv", self.names())

    @long_test
    def test_users_file_with_the_name_of_a_result(self):
        self.out.mkdir()
        for name in "s.csv", "summary.json", "fields_0007.vtu":
            (self.out / name).write_text("mine")
        for _ in range(2):
            self.call("run", chamber())
        for name in "s.csv.~1~", "summary.json.~1~", "fields_0007.vtu":
            self.assertEqual((self.out / name).read_text(), "mine")
        self.assertNotIn("s.csv.~2~", self.names())

    @long_test
    def test_interrupted_maps_are_not_done(self):
        case = chamber(maps={"frequencies": [700]}, time={"end": 0.1})
        status, said = self.signal_when(lambda said: "a second pass" in said, signal.SIGTERM, case)
        self.assertEqual(status, 1, said)
        self.assertEqual(self.summary()["status"], "stopped")
        self.assertIn("s", self.summary())

    def test_seconds_add_up(self):
        closed = chamber(boundaries={"default": "hard"}, ports={})
        for command, case in ("run", chamber()), ("info", chamber()), ("eigs", closed):
            seconds = self.call(command, case, sound=False)["seconds"]
            total = seconds.pop("total")
            self.assertEqual(list(seconds), ["mesh", "setup", "solve", "analysis", "output"])
            self.assertAlmostEqual(sum(seconds.values()), total, 5)
            self.assertGreater(min(seconds["mesh"], seconds["setup"]), 0)
            self.assertEqual(seconds["solve"] > 0, command != "info")


if __name__ == "__main__":
    unittest.main()
