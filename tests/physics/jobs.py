"""Jobs that give an engineer's number directly, among them the examples."""

import unittest
from math import pi

import numpy as np
from driver import Driver, amplitude, complex_list, disk
from layered import medium, rod, row
from planar import Surface
from scipy.special import hankel1, spherical_jn, spherical_yn


class Jobs(Driver):
    def test_grating_coupler(self):
        options = "--set=solver=frequency", "--set=excite=all"
        result = self.call("run", "cases/grating-coupler.yaml", *options)
        out, back = amplitude(result, "fibre,guide"), amplitude(result, "guide,fibre")
        self.near(out, back, 1e-2)
        # The grating makes up the difference between the guide's wave number and the beam's.
        best = np.argmax(abs(out))
        self.assertGreater(abs(out[best]) ** 2, 0.45)
        index = 1.444 * np.sin(np.radians(10)) + 1 / (0.63 * result["s"]["frequency"][best])
        self.near(index, (2.85 + 2.54) / 2, 0.03)

    def test_dipole_at_a_gold_sphere(self):
        """By Mie's series, with the formula of Rakić et al."""
        terms = [(0.024, 0.415, 0.241), (0.01, 0.83, 0.345), (0.071, 2.969, 0.87)]
        terms += [(0.601, 4.304, 2.494), (4.384, 13.32, 2.214), (0.76, 0, 0.053)]
        found = self.call("run", "cases/gold-sphere.yaml", "--set=solver=frequency")["emission"]
        f, n = np.array(found["frequency"]), np.arange(1, 50)[:, None]
        energy, x = 1239.84193 * f, 80 * pi * f
        lines = sum(s / (own**2 - energy**2 - 1j * energy * width) for s, own, width in terms)
        index = np.sqrt(1 + 9.03**2 * lines)

        def outgoing(z, slope=False):
            return spherical_jn(n, z, slope) + 1j * spherical_yn(n, z, slope)

        z = index * x
        inside = (1 / z + spherical_jn(n, z, True) / spherical_jn(n, z)) / index - 1 / x
        echoes = (inside * spherical_jn(n, x) - spherical_jn(n, x, True)) / (
            inside * outgoing(x) - outgoing(x, True)
        )
        waves = outgoing(1.25 * x) / (1.25 * x)
        exact = 1 - 1.5 * np.sum((2 * n + 1) * n * (n + 1) * echoes * waves * waves, 0).real
        self.near(found["purcell"], exact, 1e-3, relative=True)

    def test_focus_of_an_array(self):
        result = self.call("run", "cases/ultrasound.yaml", "--set=maps.show=dB")
        middles = (np.arange(16)[:, None] - 7.5) * 0.75e-3
        x, paths = middles + (np.arange(40) - 19.5) / 40 * 0.65e-3, np.hypot(middles - 3e-3, 15e-3)
        omega = 2e6 * pi
        number = omega / 1540 + 50j * np.log(10) / 20
        sizes = 1050 * omega / 2 * 0.65e-3 / 40 * np.exp(1j * omega * (paths.max() - paths) / 1540)
        exact = [
            np.sum(sizes * hankel1(0, number * np.hypot(x - at, 15e-3))) for at in (3e-3, -3e-3)
        ]
        found = [
            complex_list(result["probe_spectra"][f"{name}.p"])[2] for name in ("focus", "beside")
        ]
        self.near(found, exact, 1e-2 * abs(exact[0]))

    def test_rod_in_a_dispersive_glass(self):
        glass = {"base": 1, "lorentz": {"strength": 1, "frequency": 3}}
        case = {
            "physics": "maxwell-ez",
            "frequencies": [0.8, 1.2],
            "geometry": {"box": [[-0.5, -0.5], [0.5, 0.5]], "shapes": [disk("rod", 0.2)]},
            "materials": {"default": {"epsilon": glass}, "rod": {"epsilon": 6}},
            "solver": "frequency",
        }
        exact = [rod(f, [(6, 1), (1 + 9 / (9 - f * f), 1)], [0.2])[0] for f in case["frequencies"]]
        for direction in "+x", 70:
            found = self.call("run", case | {"scattering": {"direction": direction}})["scattering"]
            self.near(found["scattered"], exact, 1e-3, relative=True)

    def test_row_under_a_dispersive_glass(self):
        glass = {"base": 1, "lorentz": {"strength": 1, "frequency": 3}}
        for physics, solver in ("maxwell-ez", "time"), ("maxwell-hz", "frequency"):
            case = row(physics, 0.2, 1.2, [("glass", 0, 9)], {"glass": {"epsilon": glass}})
            case |= {"frequencies": [0.8, 1.2], "solver": solver}
            case["scattering"]["angle"] = 30
            found, exact = self.call("run", case)["scattering"], []
            for f in case["frequencies"]:
                surface = Surface(f, [medium(physics, 1 + 9 / (9 - f * f)), (1, 1)])
                exact.append(surface.fresnel(surface.k / 2)[0])
            self.near(complex_list(found["orders"][0]), exact, 1e-3)
            self.near(found["transmitted"], 1 - np.abs(exact) ** 2, 1e-3)


unittest.main()
