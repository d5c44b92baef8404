"""Runs about an axis, at the defaults, against closed forms and mode matching."""

import unittest
from math import pi

import numpy as np
from driver import Driver, amplitude, both_solvers, disk
from scipy.optimize import newton
from scipy.special import hankel1, jnp_zeros, jv, jve, jvp, spherical_jn, spherical_yn, yv

ACCURACY = 1e-3
BAND = [0.7, 1, 1.3]
PULSE = "exp(-(t - 3)^2 / 0.5) * sin(2*pi*(t - 3))"
PLACES = {"ahead": [0.7, 0], "beside": [0.1, 0.75], "near": [-0.6, 0.02]}


def pulse_spectrum(frequency):
    gauss = [np.exp(-((pi * (frequency + f)) ** 2) / 2) for f in (-1, 1)]
    return np.sqrt(pi / 8) * (gauss[0] - gauss[1])


def radiator(physics, field, point=(0, 0), m=0, **more):
    return {
        "physics": physics,
        "revolve": {"m": m},
        "frequencies": BAND,
        "geometry": {"box": [[-1, 0], [1, 1]]},
        "boundaries": {"default": "pml"},
        "sources": [{"field": field, "point": point, "signal": PULSE}],
        "probes": PLACES,
        "time": {"end": "auto"},
        "fluxes": {"out": {"box": [[-0.85, 0], [0.85, 0.85]]}},
    } | more


def spectrum(result, name):
    values = result["probe_spectra"][name]
    return np.array(values["re"]) + 1j * np.array(values["im"])


def ring_field(k, radius, m, point):
    """The mean of exp(ikR) cos(mφ) / 4πR over a ring."""
    angles = (np.arange(64) + 0.5) * pi / 64
    x, r = point
    distance = np.sqrt(x**2 + r**2 + radius**2 - 2 * r * radius * np.cos(angles))
    return np.mean(np.exp(1j * np.outer(k, distance)) * np.cos(m * angles) / distance, 1) / (4 * pi)


def ring_power(k, radius, m):
    """That of a ring of sound, over that of a point."""
    cosines, weights = np.polynomial.legendre.leggauss(32)
    return jv(m, np.outer(k, radius * np.sqrt(1 - cosines**2))) ** 2 @ weights / 2


def guide(physics, radii, length, frequencies, m=0, **more):
    """A guide between two radii, whose ports refer to x = 0 and x = length."""
    room = radii[1] - radii[0]
    ends = {"a": (-room / 2, "+x"), "b": (length + room / 2, "-x")}
    return {
        "physics": physics,
        "revolve": {"m": m},
        "frequencies": frequencies,
        "geometry": {"box": [[-room, radii[0]], [length + room, radii[1]]]},
        "boundaries": {"left": "pml", "right": "pml"},
        "ports": {
            name: {"line": [[x, radii[0]], [x, radii[1]]], "into": into, "shift": room / 2}
            for name, (x, into) in ends.items()
        },
    } | more


def drawn(case, *shapes):
    return case | {"geometry": case["geometry"] | {"shapes": list(shapes)}}


def chamber(physics, radii, outer, length, frequency, **more):
    case = guide(physics, radii, length, [frequency], **more)
    case["geometry"]["box"][1][1] = outer
    corners = [[-99, radii[1]], [0, 99]], [[length, radii[1]], [99, 99]]
    return drawn(case, *({"hole": "wall", "rectangle": c} for c in corners))


def through_slab(outside, inside, ratio, length):
    """Of a mode with these wave numbers, where the vector's weight is `ratio` times as large."""
    mismatch = inside / (ratio * outside)
    phase = inside * length
    return 1 / (np.cos(phase) - 0.5j * (mismatch + 1 / mismatch) * np.sin(phase))


class Sources(Driver):
    k = 2 * pi * np.array(BAND)

    def check(self, case, power, **fields):
        """`fields` gives each component as a function of the point."""
        result = self.call("run", case)
        mean = result["fluxes"]["out"]["power"] / (2 * pulse_spectrum(np.array(BAND)) ** 2)
        self.near(mean, power, ACCURACY, relative=True)
        for component, field in fields.items():
            exact = np.array([field(point) for point in PLACES.values()])
            found = [spectrum(result, f"{name}.{component}") for name in PLACES]
            self.near(found / np.abs(exact).max(0), exact / np.abs(exact).max(0), ACCURACY)

    def test_monopole(self):
        k = self.k

        def pressure(point):
            return -1j * k * ring_field(k, 0, 0, point)

        def velocity(point):
            r = np.hypot(*point)
            return pressure(point) * (1 + 1j / (k * r)) * point[0] / r

        self.check(radiator("acoustic", "p"), k**2 / (8 * pi), p=pressure, vx=velocity)

    def test_axial_dipole(self):
        k = self.k

        def magnetic(point):
            r = np.hypot(*point)
            return (1j * k - 1 / r) * -ring_field(k, 0, 0, point) * point[1] / r

        def electric(point):
            r, square = np.hypot(*point), point[0] ** 2 / np.dot(point, point)
            near = (3 * square - 1) * (1 / (k * r) ** 2 - 1j / (k * r))
            return 1j * k * ring_field(k, 0, 0, point) * (1 - square + near)

        self.check(radiator("maxwell-hz", "Ex"), k**2 / (12 * pi), Hz=magnetic, Ex=electric)

    def test_loop_of_current(self):
        k = self.k
        self.check(
            radiator("maxwell-ez", "Ez", [0, 0.2]),
            k**2 / (8 * pi) * ring_power(k, 0.2, 1),
            Ez=lambda point: 1j * k * ring_field(k, 0.2, 1, point),
        )

    def test_rings_of_sound(self):
        k = self.k
        for m in 1, -3:
            self.check(
                radiator("acoustic", "p", [0, 0.35], m),
                k**2 / (8 * pi) * ring_power(k, 0.35, m),
                p=lambda point, m=m: -1j * k * ring_field(k, 0.35, m, point),
            )

    def test_wire_on_the_axis(self):
        k, (cosines, weights) = self.k, np.polynomial.legendre.leggauss(32)
        pattern = np.sinc(np.outer(k, cosines) * 0.25 / pi) ** 2 * (1 - cosines**2)
        wire = {"field": "Ex", "line": [[-0.25, 0], [0.25, 0]], "signal": PULSE, "profile": 2}
        self.check(
            radiator("maxwell-hz", "Ex", sources=[wire]), k**2 / (16 * pi) * (pattern @ weights)
        )

    def plane_wave(self, field, *places):
        sheet = {"field": field, "line": [[-0.8, 0], [-0.8, 1]], "signal": PULSE, "extend": True}
        result = self.call("run", radiator("acoustic", "p", sources=[sheet], fluxes={}))
        for name in places:
            wave = np.exp(1j * self.k * (PLACES[name][0] + 0.8))
            self.near(2 * spectrum(result, f"{name}.p"), wave, ACCURACY)

    def test_plane_wave_from_a_force(self):
        self.plane_wave("vx", *PLACES)

    def test_plane_wave_from_a_flow(self):
        """Its velocity jumps on the sheet, which spoils the triangles that touch it."""
        self.plane_wave("p", "ahead", "beside")

    def test_dipole_in_a_thin_shell(self):
        k, radius, thickness, conductivity = self.k, 0.4, 2e-4, 5000
        shell = {"centre": [0, 0], "radius": radius, "width": thickness}
        case = radiator(
            "maxwell-hz", "Ex", materials={"film": {"epsilon": {"conductivity": conductivity}}}
        )
        x = k * radius
        standing, other = (f(1, x) + x * f(1, x, True) for f in (spherical_jn, spherical_yn))
        passed = 1 / (1 + conductivity * thickness * standing * (standing + 1j * other))
        case = drawn(case, {"group": "film", "ring": shell})
        self.check(case, k**2 / (12 * pi) * np.abs(passed) ** 2)
        self.assertIn("is a sheet", self.start("info", case).stderr)


class Guides(Driver):
    def check(self, case, exact):
        result = self.call("run", case)
        self.near(amplitude(result, "b,a"), exact, case.get("accuracy", ACCURACY))
        return result

    @both_solvers
    def test_chamber_in_a_duct(self):
        air = {"default": {"density": 1.2, "speed": 343}}
        for accuracy in 1e-3, 1e-4 if self.solver == "time" else 1e-5:
            case = chamber(
                "acoustic", (0, 0.025), 0.075, 0.3, 2000, materials=air, accuracy=accuracy
            )
            self.check(case, 0.142838 - 0.089313j)

    @both_solvers
    def test_chamber_in_a_coaxial_line(self):
        self.check(chamber("maxwell-hz", (1, 2.3), 4.9, 3, 0.6 / (2 * pi)), -0.433223 + 0.317574j)

    @both_solvers
    def test_chamber_in_a_round_guide(self):
        self.check(chamber("maxwell-hz", (0, 1), 2, 1.5, 3.2 / (2 * pi)), -0.775483 + 0.45515j)

    @both_solvers
    def test_porous_plug_for_a_spinning_mode(self):
        f = np.array([0.6, 0.7])
        k, cut_on = 2 * pi * f, jnp_zeros(2, 1)[0]
        density = {"base": 1.5, "conductivity": 2, "debye": {"strength": 1, "time": 0.3}}
        ratio = 1.5 + 2j / k + 1 / (1 - 0.3j * k)
        case = guide(
            "acoustic",
            (0, 1),
            0.4,
            list(f),
            2,
            materials={"plug": {"density": density, "compressibility": 1}},
        )
        case = drawn(case, {"group": "plug", "rectangle": [[0, -1], [0.4, 2]]})
        numbers = np.sqrt(k**2 - cut_on**2), np.sqrt(ratio * k**2 - cut_on**2)
        self.check(case, through_slab(*numbers, ratio, 0.4))

    @both_solvers
    def test_lined_duct(self):
        k, impedance = 2 * pi * 0.5, 6
        walls = {"left": "pml", "right": "pml", "top": {"impedance": impedance}}
        across = newton(lambda u: u * jvp(1, u) - 1j * k * jv(1, u) / impedance, 1.9 - 0.4j, x1=2)
        case = guide("acoustic", (0, 1), 1, [0.5], 1, boundaries=walls)
        self.check(case, np.exp(1j * np.sqrt(k**2 - across**2)))

    @both_solvers
    def test_film_across_a_round_guide(self):
        k, ratio = 2 * pi * 0.5, 1 + 3000j / pi
        metal = {"film": {"epsilon": {"conductivity": 3000}}}
        case = guide("maxwell-hz", (0, 1), 4e-4, [0.5], materials=metal)
        case = drawn(case, {"group": "film", "rectangle": [[0, -1], [4e-4, 2]]})
        numbers = [np.sqrt(e * k**2 - 2.404825558**2) for e in (1, ratio)]
        self.check(case, through_slab(*numbers, ratio, 4e-4))
        self.assertIn("is a sheet", self.start("info", case).stderr)

    @both_solvers
    def test_loss_of_a_coaxial_lines_wire(self):
        k, radius, conductivity = 2 * pi * 0.2, 0.15, 1e5
        inside = k * np.sqrt(1 + 1j * conductivity / k)
        surface = inside * jve(0, inside * radius) / jve(1, inside * radius) * k**2 / inside**2

        def mismatch(square):
            u = np.sqrt(square)
            axial = jv(0, u * radius) * yv(0, u) - yv(0, u * radius) * jv(0, u)
            return (
                u * axial / (jv(1, u * radius) * yv(0, u) - yv(1, u * radius) * jv(0, u)) - surface
            )

        number = np.sqrt(k**2 - newton(mismatch, -0.01 - 0.01j, x1=-0.01j))
        case = guide(
            "maxwell-hz",
            (0, 1),
            4,
            [0.2],
            materials={"wire": {"epsilon": {"conductivity": conductivity}}},
        )
        case = drawn(case, {"group": "wire", "rectangle": [[-9, -1], [9, radius]]})
        result = self.check(case, np.exp(4j * number))
        self.near(result["ports"]["a"]["extinction"], number.imag / k, ACCURACY, relative=True)

    @both_solvers
    def test_mode_of_a_fibre(self):
        k, core = 2 * pi, {"core": {"index": 1.5}}

        def mismatch(index):
            u, w = 0.5 * k * np.sqrt(2.25 - index**2), 0.5j * k * np.sqrt(index**2 - 1)
            return (jv(1, u) / (u * jv(0, u)) - hankel1(1, w) / (w * hankel1(0, w))).real

        case = guide(
            "maxwell-ez", (0, 1.6), 0.5, [1], materials=core, boundaries={"default": "pml"}
        )
        case = drawn(case, {"group": "core", "rectangle": [[-9, -1], [9, 0.5]]})
        self.check(case, np.exp(0.5j * k * newton(mismatch, 1.13)))


class Cavities(Driver):
    def test_spheres_ring_at_their_roots(self):
        for physics, field, m, omega in (
            ("acoustic", "p", 1, 3.3420936574),
            ("maxwell-hz", "Hz", 0, 3.8702385802),
            ("maxwell-ez", "Ez", 0, 4.4934094579),
        ):
            f = omega / (2 * pi)
            case = {
                "physics": physics,
                "revolve": {"m": m},
                "geometry": {
                    "box": [[-1.1, 0], [1.1, 1.1]],
                    "shapes": [
                        {"hole": "wall", "rectangle": [[-2, -2], [2, 2]]},
                        disk("default", 1),
                    ],
                },
                "mesh": {"size": 0.4},
                "sources": [
                    {"field": field, "point": [0.3, 0.4], "signal": "exp(-(t-4)^2) * sin(4*(t-4))"}
                ],
                "probes": {"a": [0.45, 0.35]},
                "time": {"end": 60, "scheme": "plain"},
                "resonances": {"probe": "a", "from": 0.95 * f, "to": 1.05 * f, "after": 10},
            }
            (found,) = self.call("run", case)["resonances"]
            self.near(found["frequency"], f, 1e-6, relative=True)

    def test_standing_wave_from_initial_data(self):
        u = 2.404825557695773
        omega = np.hypot(u, pi)
        fields = {
            "Hz": f"{omega} * besselj(1, {u}*y) * cos(pi*x) * sin({omega}*t + 1)",
            "Ex": f"-{u} * besselj(0, {u}*y) * cos(pi*x) * cos({omega}*t + 1)",
            "Ey": f"-pi * besselj(1, {u}*y) * sin(pi*x) * cos({omega}*t + 1)",
        }
        case = {
            "physics": "maxwell-hz",
            "revolve": {"m": 0},
            "geometry": {"box": [[0, 0], [1, 1]]},
            "mesh": {"size": 0.2},
            "initial": {name: text.replace("*t", "*0") for name, text in fields.items()},
            "exact": fields,
            "time": {"end": 2},
        }
        result = self.call("run", case)
        self.near(list(result["error"].values()), 0, 1e-5)
        energy = pi * (omega * jv(1, u)) ** 2 / 4
        self.near(list(result["energy"].values()), energy, 1e-6, relative=True)


if __name__ == "__main__":
    unittest.main()
