"""Maps, drawings, films and sound, and the files of a plane wave, on the smallest cases."""

import unittest
import wave

import numpy as np
from driver import GUIDE, Driver, chamber, disk
from PIL import Image

ROD = {
    "physics": "maxwell-hz",
    "frequencies": [0.4, 0.5],
    "geometry": {"box": [[-0.6, -0.6], [0.6, 0.6]], "shapes": [disk("rod", 0.3)]},
    "materials": {"rod": {"epsilon": 4}},
    "boundaries": {"default": "pml"},
    "scattering": {"direction": 30, "far_field": 8},
    "accuracy": 1e-2,
}


class Pictures(Driver):
    def colours(self, name):
        """How many the picture has. A blank one with a caption has only a few hundred greys."""
        with Image.open(self.out / name) as picture:
            red, _, blue = np.array(picture.convert("RGB")).reshape(-1, 3).T.astype(int)
        return len(np.unique(red - blue))

    def test_map_of_a_port(self):
        files = self.call("run", chamber(maps={"frequencies": [700, 900]}))["files"]
        self.assertLessEqual({"map_0000.vtu", "map_0001.vtu", "map_0001.png"}, set(files))
        self.assertGreater(self.colours("map_0001.png"), 50)

    def test_map_and_far_field_of_a_rod(self):
        found = self.call("run", ROD | {"maps": {"frequencies": [0.5]}})["scattering"]
        self.assertEqual(np.shape(found["far_field"]), (2, 8))
        around = 2 * np.pi * np.mean(found["far_field"], axis=1)
        self.near(around, found["scattered"], 1e-2, relative=True)
        self.assertGreater(self.colours("map_0000.png"), 50)

    def test_orders_of_a_row(self):
        walls = {"default": "pml", "bottom": "periodic", "top": "periodic"}
        case = ROD | {"boundaries": walls, "scattering": {"direction": "+x"}}
        case["geometry"] = ROD["geometry"] | {"box": [[-0.8, -0.5], [0.8, 0.5]]}
        found = self.call("run", case)["scattering"]
        self.near(np.add(found["reflected"], found["transmitted"]), 1, 1e-2)

    def test_layouts(self):
        for case in GUIDE | {"accuracy": 1e-2}, ROD, chamber(probes={"p": [0.1, 0]}):
            self.call("info", case, "--draw")
            self.assertGreater(self.colours("layout.png"), 10)

    def test_film(self):
        output = {"times": [0.002, 0.003, 0.004], "formats": ["gif"]}
        self.call("run", chamber(output=output, time={"end": 0.005}), sound=False)
        with Image.open(self.out / "fields.gif") as film:
            self.assertEqual(film.n_frames, 3)
            first = film.convert("RGB").tobytes()
            film.seek(2)
            self.assertNotEqual(film.convert("RGB").tobytes(), first)

    def test_sound_is_the_probes_pressure(self):
        case = chamber(probes={"ear": [0.4, 0]}, output={"formats": ["wav", "png"]})
        self.call("run", case)
        self.assertGreater(self.colours("probes.png"), 10)
        with wave.open(str(self.out / "probe_0000.wav")) as sound:
            self.assertEqual((sound.getframerate(), sound.getsampwidth()), (48000, 2))
            heard = np.frombuffer(sound.readframes(sound.getnframes()), np.int16)
        t, pressure = np.loadtxt(self.out / "probes.csv", delimiter=",", skiprows=1).T[:2]
        self.near(len(heard) / 48000, t[-1], 1e-2, relative=True)
        expected = np.interp(np.arange(len(heard)) / 48000, t, pressure)
        self.near(heard / abs(heard).max(), expected / abs(expected).max(), 1e-2)


if __name__ == "__main__":
    unittest.main()
