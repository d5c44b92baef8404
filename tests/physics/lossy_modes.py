"""`dualcell eigs` about an axis and with losses, and `dualcell bands`, against closed forms."""

import unittest
from math import pi

import numpy as np
from driver import Driver, disk
from scipy import special
from scipy.optimize import brentq, newton

QUIET = {"output": {"formats": []}}


def sphere_roots(kind, m):
    """The lowest ω of the unit sphere with a hard wall, or of one polarisation with a pec one."""
    j = special.spherical_jn
    equation = {
        "hard": lambda x, order: j(order, x, True),
        "te": lambda x, order: j(order, x),
        "tm": lambda x, order: j(order, x) + x * j(order, x, True),
    }[kind]
    x = np.linspace(0.5, 9, 400)
    return sorted(
        brentq(equation, x[k], x[k + 1], (order,), xtol=1e-14)
        for order in range(max(m, kind != "hard"), 9)
        for k in np.flatnonzero(equation(x[1:], order) * equation(x[:-1], order) < 0)
    )


class Resonators(Driver):
    def resonates(self, case, omega, q, accuracy, *options):
        rows = self.call("eigs", QUIET | case | {"accuracy": accuracy}, *options)["resonances"]
        self.near([2 * pi * row["frequency"] for row in rows], omega, accuracy, relative=True)
        self.near([row["q"] for row in rows], q, accuracy, relative=True)
        return rows

    def test_closed_sphere(self):
        outside = {"hole": "wall", "rectangle": [[-2, -1], [2, 2]]}
        sphere = QUIET | {
            "frequencies": [1.2],
            "accuracy": 1e-6,
            "geometry": {"box": [[-1.1, 0], [1.1, 1.1]], "shapes": [outside, disk("default", 1)]},
        }
        cases = [("acoustic", m, ["hard"]) for m in (0, 1, 2)]
        cases += [("maxwell-hz", 0, ["tm"]), ("maxwell-ez", 0, ["te"])]
        cases += [("maxwell", m, ["te", "tm"]) for m in (0, 1, 2)]
        for physics, m, kinds in cases:
            exact = sorted(root for kind in kinds for root in sphere_roots(kind, m))
            exact = [root for root in exact if root < 2 * pi * 1.2]
            constant = int(physics == "acoustic" and m == 0)
            case = sphere | {"physics": physics, "revolve": {"m": m}}
            found = self.call("eigs", case, f"--count={len(exact) + constant}")["eigenvalues"]
            self.near(np.sqrt(found[constant:]), exact, 1e-6, relative=True)

    def test_closed_cylinder(self):
        for m, exact in enumerate([2.40482556, 2.78862844, 3.70335713]):
            case = QUIET | {
                "physics": "maxwell",
                "frequencies": [0.6],
                "accuracy": 1e-6,
                "revolve": {"m": m},
                "geometry": {"box": [[0, 0], [1.5, 1]]},
            }
            found = self.call("eigs", case, "--count=1")["eigenvalues"]
            self.near(np.sqrt(found), exact, 1e-6, relative=True)

    def mie(self, physics, index, m, omega, q, mirror, box):
        case = {
            "physics": physics,
            "frequencies": [1.001 * omega / (2 * pi)],
            "revolve": {"m": m},
            "geometry": {"box": box, "shapes": [disk("glass", 1)]},
            "materials": {"glass": {"index": index}},
            "boundaries": {"default": "pml"},
            "symmetry": {"x": mirror},
        }
        self.resonates(case, omega, q, 1e-3, "--count=1")

    def test_mie(self):
        box = [[-1.1, 0], [1.1, 1.1]]
        self.mie("maxwell-ez", 2.5, 0, 2.7058093731, 90.504156, "pec", box)
        self.mie("maxwell", 1.45, 20, 16.7386514470, 410.81601, "pec", box)
        self.mie("maxwell", 1.45, 20, 17.1321676001, 260.29212, "pmc", box)

    def test_mie_at_a_q_of_1e9(self):
        self.mie("maxwell", 1.45, 66, 50.1957274982, 1.005894e9, "pec", [[-0.7, 0.55], [0.7, 1.05]])
        self.mie(
            "maxwell", 1.33, 100, 81.4551042591, 1.710049e9, "pmc", [[-0.6, 0.65], [0.6, 1.05]]
        )

    def test_dispersive_disk_and_its_twin(self):
        def mismatch(omega):
            f = omega / (2 * pi)
            n = np.sqrt(5 + 1 / (1 - f * f - 0.01j * f))
            inner = n * special.jvp(6, n * omega) / special.jv(6, n * omega)
            return inner - special.h1vp(6, omega) / special.hankel1(6, omega)

        exact = newton(mismatch, 3.4 - 0.01j, x1=3.41)
        pole = {"strength": 1, "frequency": 1, "damping": 0.01}
        case = {
            "physics": "maxwell-ez",
            "frequencies": [0.98 * exact.real / (2 * pi)],
            "geometry": {"box": [[-1.2, -1.2], [1.2, 1.2]], "shapes": [disk("glass", 1)]},
            "materials": {"glass": {"epsilon": {"base": 5, "lorentz": [pole]}}},
            "boundaries": {"default": "pml"},
        }
        self.resonates(
            case, [exact.real] * 2, [-exact.real / exact.imag / 2] * 2, 1e-4, "--count=2"
        )

    def test_lossy_box_and_its_volume(self):
        # With a conductivity σ, ω² + iσω is the lossless cavity's ω².
        case = {
            "physics": "maxwell-ez",
            "frequencies": [0.6],
            "geometry": {"box": [[0, 0], [2, 1]]},
            "materials": {"default": {"epsilon": {"base": 1, "conductivity": 0.2}}},
        }
        omega = np.sqrt(1.25 * pi**2 - 0.01)
        for more in {}, {"symmetry": {"x": "pmc", "y": "pmc"}}:
            (row,) = self.resonates(case | more, omega, omega / 0.2, 1e-6, "--count=1")
            self.near(row["volume"], 2 / 4, 1e-3, relative=True)

    def test_duct_with_an_impedance(self):
        # Between a hard wall and one of 3ρc, half of a wave comes back. The duct is round.
        case = {
            "physics": "acoustic",
            "frequencies": [0.5],
            "revolve": {"m": 0},
            "geometry": {"box": [[0, 0], [1, 0.2]]},
            "boundaries": {"right": {"impedance": 3}},
        }
        self.resonates(case, pi, pi / np.log(2), 1e-5, "--count=1")

    def test_slab_at_an_angle(self):
        index, along = 3.0, 1.0

        def round_trip(omega):
            inner, outer = np.sqrt((index * omega) ** 2 - along**2), np.sqrt(omega**2 - along**2)
            return (inner - outer) / (inner + outer) * np.exp(1j * inner) - 1

        exact = newton(round_trip, 4.2 - 0.2j, x1=4.21)
        slab = {"group": "glass", "rectangle": [[-1, -0.5], [1, 0.5]]}
        case = {
            "physics": "maxwell-ez",
            "frequencies": [0.66],
            "geometry": {"box": [[0, -0.7], [0.2, 0.7]], "shapes": [slab]},
            "materials": {"glass": {"index": index}},
            "boundaries": {"default": "pml", "left": "periodic", "right": "periodic"},
            "bloch": [along, 0],
        }
        self.resonates(case, exact.real, -exact.real / exact.imag / 2, 1e-4, "--count=1")

    def test_ring_agrees_with_its_bend(self):
        (ring,) = self.call("eigs", "cases/ring-3d.yaml", "--count=1", "--set=symmetry.x=pmc")[
            "resonances"
        ]
        more = f"--set=wavelengths=[{1 / ring['frequency']}]", "--set=modes.bend=1.5"
        bend = self.call("modes", "cases/bend.yaml", *more)["modes"]
        index, extinction, group_index = (
            bend[key][0][0] for key in ("index", "extinction", "group_index")
        )
        self.near(2 * pi * ring["frequency"] * index * 1.5, 15, 1e-4, relative=True)
        self.near(ring["q"], group_index / (2 * extinction), 2e-3, relative=True)

    def test_an_overdamped_field_stands_for_no_other_mode(self):
        rod = {"group": "rod", "disk": {"centre": [0.3, 0.2], "radius": 0.1}}
        case = {
            "physics": "acoustic",
            "frequencies": [0.4],
            "geometry": {"box": [[0, 0], [1.3, 0.4]], "shapes": [rod]},
            "materials": {
                "default": {"density": 1.2, "compressibility": 1},
                "rod": {"density": 9, "compressibility": 1},
            },
            "boundaries": {"right": {"impedance": 20}},
        }
        found = [
            [
                mode["frequency"]
                for mode in self.call("eigs", case, *more, sound=False)["resonances"]
            ]
            for more in (["--count=3"], ["--count=3", "--near=17"])
        ]
        self.assertGreaterEqual(len(found[0]), 2)  # The search may end at the wall's crowd.
        self.near(found[0], sorted(found[1])[: len(found[0])], 1e-3, relative=True)


class Bands(Driver):
    def test_six_holes(self):
        centres = [(np.cos(k * pi / 3) / 3, np.sin(k * pi / 3) / 3) for k in range(6)]
        case = {
            "physics": "maxwell-ez",
            "frequencies": [0.1, 0.7],
            "geometry": {
                "lattice": [[1, 0], [0.5, 0.75**0.5]],
                "shapes": [disk("hole", 0.1, centre) for centre in centres],
            },
            "materials": {"default": {"epsilon": 6.15}, "hole": {"epsilon": 1}},
            "bands": {"path": [[0, 0], [4 * pi / 3, 0]], "points": 2, "count": 8},
        }
        found = self.call("bands", case)["bands"]["frequencies"][1]
        self.near(found, [0.2957] * 3 + [0.5865] * 3 + [0.7407] * 2, 2e-4, relative=True)

    def test_group_velocity_of_an_empty_guide(self):
        case = {
            "physics": "acoustic",
            "frequencies": [1],
            "accuracy": 1e-5,
            "geometry": {"box": [[0, 0], [1, 0.8]]},
            "materials": {"default": {"speed": 0.5}},
            "boundaries": {"left": "periodic", "right": "periodic"},
            "bands": {"path": [[0, 0], [pi, 0]], "points": 3, "count": 3},
        }
        found = self.call("bands", case)["bands"]
        orders = np.array([(2 * pi * m, pi * n / 0.8) for m in range(-2, 3) for n in range(3)])
        for point, inward in enumerate([1e-9, 0, -1e-9]):  # Bands meet at both ends.
            waves = orders + np.add(found["k"][point], [inward, 0])
            waves = waves[np.argsort(np.hypot(*waves.T))[:3]]
            self.near(found["frequencies"][point], np.hypot(*waves.T) / (4 * pi), 1e-5)
            self.near(found["group_velocity"][point], 0.5 * waves[:, 0] / np.hypot(*waves.T), 1e-4)
        self.near(found["light_line"], [0, 0.125, 0.25], 1e-12)
        case["bands"] |= {"near": 0.7, "light_line": 4}
        found = self.call("bands", case)["bands"]
        every = np.hypot(*(orders + found["k"][1]).T) / (4 * pi)
        self.near(
            found["frequencies"][1], np.sort(every[np.argsort(abs(every**2 - 0.49))[:3]]), 1e-5
        )
        self.near(found["light_line"], [0, 0.0625, 0.125], 1e-12)


unittest.main()
