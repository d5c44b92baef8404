"""A map is the complex field at its frequency, for a source or an incoming wave of size 1."""

import unittest
from math import pi

import numpy as np
from driver import Driver, both_solvers, disk
from scipy.special import h1vp, hankel1, jv, jvp
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

FREQUENCIES = [0.7, 0.9]
OPEN = {
    "physics": "maxwell-ez",
    "frequencies": {"from": 0.7, "to": 0.9, "count": 3},
    "geometry": {"box": [[-1, -1], [1, 1]], "shapes": []},
    "boundaries": {"default": "pml"},
    "maps": {"frequencies": FREQUENCIES},
    "accuracy": 1e-4,
    "degree": 5,  # Values at points converge more slowly than the results that `accuracy` governs.
    "mesh": {"size": 0.4},
}


class Maps(Driver):
    def maps(self, case):
        """For each map: the angular frequency, x, y, Ez, and the two components of H."""
        self.call("run", case)
        for number, frequency in enumerate(FREQUENCIES):
            reader = vtkXMLUnstructuredGridReader()
            reader.SetFileName(str(self.out / f"map_{number:04}.vtu"))
            reader.Update()
            grid = reader.GetOutput()
            x, y, _ = vtk_to_numpy(grid.GetPoints().GetData()).T
            e_real, e_imaginary, h_real, h_imaginary = (
                vtk_to_numpy(grid.GetPointData().GetArray(name))
                for name in ("Ez", "Ez.im", "H", "H.im")
            )
            h = (h_real + 1j * h_imaginary).T[:2]
            yield 2 * pi * frequency, x, y, e_real + 1j * e_imaginary, h

    def same_field(self, found, exact):
        self.near(found, exact, 1e-3 * abs(exact).max())

    @both_solvers
    def test_mode_of_a_metal_guide(self):
        case = OPEN | {
            "geometry": {"box": [[0, 0], [3, 1]], "shapes": []},
            "boundaries": {"default": "pec", "left": "pml", "right": "pml"},
            "ports": {"a": {"line": [[0.5, 0], [0.5, 1]], "into": "+x"}},
        }
        for omega, x, y, e, h in self.maps(case):
            ahead = x > 1.2
            beta = np.sqrt(omega**2 - pi**2)
            wave = np.sqrt(2 * omega / beta) * np.exp(1j * beta * (x - 0.5))  # of unit power
            curl = np.array([pi * np.cos(pi * y), -1j * beta * np.sin(pi * y)]) * wave
            self.same_field(e[ahead], (np.sin(pi * y) * wave)[ahead])
            self.same_field(h[:, ahead], curl[:, ahead] / (1j * omega))

    @both_solvers
    def test_line_current(self):
        case = OPEN | {"sources": [{"field": "Ez", "point": [0.1, 0], "signal": "pulse"}]}
        for omega, x, y, e, h in self.maps(case):
            away = np.hypot(x - 0.1, y) > 0.6
            x, y = x[away] - 0.1, y[away]
            r = np.hypot(x, y)
            self.same_field(e[away], -omega / 4 * hankel1(0, omega * r))
            self.same_field(h[:, away], 0.25j * omega * h1vp(0, omega * r) * np.array([y, -x]) / r)

    def test_unit_signal_of_a_formula(self):
        source = {"field": "Ez", "point": [0.1, 0], "delay": 0.3}
        source["signal"] = "5 * exp(-((t - 4) / 0.8)^2) * sin(5 * (t - 4))"
        case = OPEN | {"sources": [source], "time": {"end": "auto"}}
        for omega, x, y, e, _ in self.maps(case):
            r = np.hypot(x - 0.1, y)
            exact = -omega / 4 * hankel1(0, omega * r[r > 0.6]) * np.exp(0.3j * omega)
            self.same_field(e[r > 0.6], exact)

    @both_solvers
    def test_inside_a_rod(self):
        radius, index = 0.4, 1.5
        case = OPEN | {
            "geometry": OPEN["geometry"] | {"shapes": [disk("rod", radius)]},
            "materials": {"rod": {"index": index}},
            "scattering": {"direction": "+x"},
        }
        n = np.arange(-15, 16)[:, None]
        for omega, x, y, e, _ in self.maps(case):
            inside = np.hypot(x, y) < radius
            r, angle = np.hypot(x, y)[inside], np.arctan2(y, x)[inside]
            size = omega * radius
            mismatch = jv(n, index * size) * h1vp(n, size)
            mismatch -= index * jvp(n, index * size) * hankel1(n, size)
            shares = 1j**n * 2j / (pi * size * mismatch)
            exact = np.sum(shares * jv(n, index * omega * r) * np.exp(1j * n * angle), axis=0)
            phase = np.angle(np.vdot(exact, e[inside]))  # The wave has no plane of reference.
            self.same_field(e[inside], exact * np.exp(1j * phase))


if __name__ == "__main__":
    unittest.main()
