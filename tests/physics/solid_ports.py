"""Ports in 3D: ducts and metal guides against closed forms, and strips against converged modes."""

import unittest
from math import pi

import numpy as np
import skrf
from driver import Driver, amplitude
from scipy.optimize import newton

# At 1.55, from graded sections.
TE, TE_GROUP, TM, SUPERMODES = 2.449647, 4.05841, 1.772638, (2.46093, 2.44066)


def bar(group, low, high, z, x=(-9, 9)):
    return {"group": group, "rectangle": [[x[0], low], [x[1], high]], "z": z}


def ports(x, low, high, **more):
    return {
        name: {"line": [[side * x, low], [side * x, high]], "into": into} | more
        for name, side, into in (("a", -1, "+x"), ("b", 1, "-x"))
    }


def strip(*more, width=0.9, height=0.6, **keys):
    core = bar("silicon", -0.25, 0.25, [-0.11, 0.11])
    return {
        "physics": "maxwell",
        "wavelengths": [1.5, 1.55, 1.6],
        "geometry": {
            "box": [[-0.6, -width, -height], [0.6, width, height]],
            "shapes": [core, *more],
        },
        "materials": {"default": {"index": 1.444}, "silicon": {"index": 3.48}},
        "boundaries": {"default": "pml"},
        "ports": ports(0.3, -width, width),
    } | keys


def pipe(physics, *shapes, **keys):
    """It is 1 wide and 0.6 high."""
    wall = "hard" if physics == "acoustic" else "pec"
    return {
        "physics": physics,
        "geometry": {"box": [[-0.6, 0, 0], [0.6, 1, 0.6]], "shapes": list(shapes)},
        "boundaries": {"default": wall, "left": "pml", "right": "pml"},
        "ports": ports(0.4, 0, 1),
    } | keys


def pipe_index(f, m, n, square=1):
    return np.sqrt(square - (m / 2 / f) ** 2 - (n / 1.2 / f) ** 2 + 0j)


def delay(result, index, length):
    return np.exp(2j * pi * np.array(result["s"]["frequency"]) * index * length)


class SolidPorts(Driver):
    def test_a_strip_meets_its_mode_at_the_defaults(self):
        result = self.call("run", "cases/strip-3d.yaml")
        through = amplitude(result, "b,a")
        turn = np.angle(through / delay(result, TE, 1.4))[5]
        self.near(turn * 1.55 / (2 * pi * 1.4), 0, 1e-3)
        self.near(abs(through), 1, 1e-3)
        self.near(amplitude(result, "a,a"), 0, 2e-3)
        self.near(result["ports"]["a"]["index"][0][5], TE, 1e-3)
        self.near(result["ports"]["b"]["group_index"][0][5], TE_GROUP, 1e-3, relative=True)

    def test_named_materials_keep_the_step_of_plain_ones(self):
        case = strip(symmetry={"y": "pec", "z": "pmc"})
        plain = self.call("info", case)
        named = self.call(
            "info", case | {"unit": "µm", "materials": {"default": "silica", "silicon": "silicon"}}
        )
        self.near(named["dt"], plain["dt"], 0.1, relative=True)

    def test_a_duct_has_the_modes_of_a_rectangle(self):
        f = np.array([0.45, 0.6, 0.7, 0.9])
        case = pipe("acoustic", frequencies=list(f), ports=ports(0.4, 0, 1, modes=3))
        result = self.call("run", case | {"excite": ["a", "a@2"]})
        exact = np.array([pipe_index(f, m, n) for m, n in ((0, 0), (1, 0), (0, 1))])
        port = result["ports"]["b"]
        self.near(np.array(port["index"]) + 1j * np.array(port["extinction"]), exact, 1e-3)
        self.near(port["group_index"][1][1:], 1 / exact[1, 1:], 1e-3, relative=True)
        self.near(amplitude(result, "b,a"), delay(result, 1, 0.8), 1e-3)
        self.near(amplitude(result, "b@2,a@2"), (f > 0.5) * delay(result, exact[1], 0.8), 2e-3)
        for name in "a,a", "a@2,a@2", "b@2,a", "b@3,a", "b@3,a@2":
            self.near(amplitude(result, name), 0, 1e-3)

    def test_a_chamber_is_reciprocal_and_keeps_the_power(self):
        lump = bar("gas", 0, 0.45, [0, 0.25], x=(-0.15, 0.1))
        case = pipe("acoustic", lump, frequencies=[0.6, 0.65, 0.7], excite="all")
        case |= {"materials": {"gas": {"density": 3, "speed": 0.7}}}
        result = self.call("run", case | {"ports": ports(0.4, 0, 1, modes=2)})
        names = "a", "a@2", "b", "b@2"
        s = np.array([[amplitude(result, f"{i},{j}") for j in names] for i in names])
        self.assertGreater(abs(s[1, 0]).min(), 0.03)
        self.near(s, s.transpose(1, 0, 2), 1e-3)
        self.near((abs(s) ** 2).sum(0), 1, 1e-3)

    def test_light_is_reciprocal_and_passive_and_has_its_files(self):
        """A lossy post off the middle of a metal guide."""
        post = bar("post", 0.15, 0.45, [0, 0.3], x=(-0.2, 0))
        case = pipe("maxwell", post, frequencies=[0.65, 0.7], excite="all", mesh={"size": 0.4})
        case |= {"materials": {"post": {"epsilon": {"base": 2, "conductivity": 1}}}}
        result = self.call("run", case | {"maps": {"frequencies": [0.7], "plane": {"z": 0.3}}})
        s = np.array([[amplitude(result, f"{i},{j}") for j in "ab"] for i in "ab"])
        self.near(s[0, 1], s[1, 0], 1e-3)
        gains = np.linalg.svd(s.transpose(2, 0, 1), compute_uv=False)
        self.assertTrue(gains.min() > 0.8 and gains.max() < 1, gains)
        self.near(skrf.Network(str(self.out / "s.s2p")).s.conj(), s.transpose(2, 0, 1), 1e-8)
        self.assertTrue((self.out / "map_0000.png").exists())

    def test_a_metal_guide_parts_modes_of_the_same_index(self):
        """TE11 and TM11, which a step in the filling sends back with their own impedances."""
        f = np.array([1.1, 1.15])
        case = pipe("maxwell", bar("glass", -9, 9, [-9, 9], x=(0, 9)), frequencies=list(f))
        case |= {"materials": {"glass": {"epsilon": 1.3}}, "ports": ports(0.4, 0, 1, modes=4)}
        result = self.call("run", case | {"excite": ["a@3", "a@4"]})
        air, glass = pipe_index(f, 1, 1), pipe_index(f, 1, 1, 1.3)
        orders = (1, 0), (0, 1), (1, 1), (1, 1)
        self.near(result["ports"]["a"]["index"], [pipe_index(f, *o) for o in orders], 1e-3)
        for mode, first, second in ("a@3", air, glass), ("a@4", 1 / air, 1.3 / glass):
            back = (first - second) / (first + second) * delay(result, air, 0.8)
            self.near(amplitude(result, f"{mode},{mode}"), back, 2e-3)
        self.near(amplitude(result, "b@4,a@3"), 0, 2e-3)

    def test_singular_edges_keep_the_accuracy(self):
        """Each device is the same along one axis, so the plane has its answer."""
        slot, ledge = [[-0.2, -9], [0.2, 0.5]], [[-0.2, -9], [0.2, 0.25]]
        step = {"rectangle": [[-0.2, -9], [0.2, 9]], "z": [0, 0.25]}
        lids = {"floor": "pmc", "ceiling": "pmc"}
        for physics, kind, shape, corner, flat, height in (
            ("acoustic", "hole", {"rectangle": slot}, [1, 0.3], slot, 1),
            ("maxwell", "group", {"rectangle": slot}, [1, 0.1], slot, 1),
            ("acoustic", "hole", step, [0.5, 0.45], ledge, 0.45),
        ):
            case = pipe(physics, frequencies=[0.2, 0.3, 0.4], ports=ports(0.4, 0, corner[0]))
            case["materials"] = {"bar": {"epsilon": 8}} if kind == "group" else {}
            plane = case | {"ports": ports(0.4, 0, height), "solver": "auto", "accuracy": 1e-5}
            plane["physics"] = physics.replace("maxwell", "maxwell-hz")
            shapes = [{kind: "bar", "rectangle": flat}]
            plane["geometry"] = {"box": [[-0.6, 0], [0.6, height]], "shapes": shapes}
            case["geometry"] = {"box": [[-0.6, 0, 0], [0.6, *corner]]}
            case["geometry"]["shapes"] = [shape | {kind: "bar"}]
            case["boundaries"] = case["boundaries"] | (lids if physics == "maxwell" else {})
            with self.subTest(physics=physics, shape=shape):
                own, right = (
                    abs(amplitude(self.call("run", c), "b,a")) ** 2 for c in (case, plane)
                )
                self.near(own, right, 1e-3)

    def test_a_lossy_guide_between_blocks(self):
        """The port's line and heights end at metal that lies inside the box."""
        f = np.array([0.7, 0.75, 0.8])
        walls = [
            {"hole": "metal", "rectangle": [[-9, -9], [9, 9]], "z": [0.6, 9]},
            {"hole": "metal", "rectangle": [[-9, 1], [9, 9]], "z": [-9, 0.6]},
        ]
        case = pipe("maxwell", frequencies=list(f), ports=ports(0.4, 0, 1, z=[0, 0.6]))
        case["geometry"] = {"box": [[-0.6, 0, 0], [0.6, 1.2, 0.8]], "shapes": walls}
        case["materials"] = {"default": {"epsilon": {"base": 1.2, "conductivity": 0.5}}}
        result = self.call("run", case)
        exact = pipe_index(f, 1, 0, 1.2 + 0.5j / (2 * pi * f))
        self.near(result["ports"]["a"]["extinction"][0], exact.imag, 1e-4)
        self.near(amplitude(result, "b,a"), delay(result, exact, 0.8), 1e-3)
        self.near(amplitude(result, "a,a"), 0, 1e-3)

    def test_plates_with_periodic_sides_carry_a_wave_along_y(self):
        """One port lies on the box's side, so its wave goes both ways."""
        case = {
            "physics": "maxwell",
            "frequencies": [0.3, 0.4],
            "geometry": {"box": [[0, -0.5, 0], [0.4, 0.5, 0.05]]},
            "materials": {"default": {"epsilon": 2}},
            "boundaries": {"default": "pec", "left": "periodic", "right": "periodic"}
            | {"bottom": "pml", "top": "pml"},
            "ports": {
                "a": {"line": [[0, 0.5], [0.4, 0.5]], "into": "-y"},
                "b": {"line": [[0, -0.3], [0.4, -0.3]], "into": "+y"},
            },
            "excite": "all",
        }
        result = self.call("run", case)
        for name in "b,a", "a,b":
            self.near(amplitude(result, name), delay(result, 2**0.5, 0.8), 1e-3)

    def test_a_lined_duct_damps_as_its_mode_does(self):
        f = np.array([0.3, 0.35])
        for wall, width in ("ceiling", 0.6), ("top", 1):
            case = pipe("acoustic", frequencies=list(f))
            case["boundaries"] |= {wall: {"impedance": 5}}
            result = self.call("run", case)
            across = [
                newton(
                    lambda q, k=k, w=width: q * np.tan(q * w) + 0.2j * k, 0.5 - 0.5j, x1=0.51 - 0.5j
                )
                for k in 2 * pi * f
            ]
            exact = np.sqrt(1 - (across / (2 * pi * f)) ** 2)
            self.near(amplitude(result, "b,a"), delay(result, exact, 0.8), 1e-3)
            self.near(amplitude(result, "a,a"), 0, 1e-3)

    def test_a_strip_lists_te_and_tm_and_leaves_out_a_wafer(self):
        case = strip({"group": "silicon", "z": [-9, -1.1]}, width=1.2, height=1.3)
        case |= {"ports": ports(0.3, -1.2, 1.2, modes=2), "wavelengths": [1.55]}
        self.near(self.call("info", case)["ports"]["a"]["index"], [[TE], [TM]], 1e-3)

    def test_a_coupler_beats_as_its_supermodes_do(self):
        """Light that enters one of two strips crosses over as tan(π Δn L / λ)."""
        cores = [bar("silicon", low, low + 0.5, [-0.11, 0.11]) for low in (-0.6, 0.1)]
        case = strip(symmetry={"z": "pmc"}, accuracy=1e-2, degree=3, mesh={"size": 0.35})
        case["geometry"] = {"box": [[-1.5, -1, -0.4], [1.5, 1, 0.4]], "shapes": cores}
        case["ports"] = ports(1.25, 0, 1) | {"c": ports(1.25, -1, 0)["b"]}
        result = self.call("run", case)
        crossing = np.arctan((amplitude(result, "c,a") / amplitude(result, "b,a")).imag[1])
        self.near(crossing, pi * (SUPERMODES[0] - SUPERMODES[1]) * 2.5 / 1.55, 1e-2)

    def test_a_port_across_two_strips_has_their_supermodes(self):
        cores = [bar("silicon", low, low + 0.5, [-0.11, 0.11]) for low in (-0.6, 0.1)]
        case = strip(wavelengths=[1.55], ports=ports(0.3, -1.2, 1.2, modes=2))
        case["geometry"] = {"box": [[-0.6, -1.2, -0.6], [0.6, 1.2, 0.6]], "shapes": cores}
        index = np.ravel(self.call("info", case)["ports"]["a"]["index"])
        self.near(index, SUPERMODES, 1e-3)
        self.near(np.diff(index), np.diff(SUPERMODES), 0.01, relative=True)

    def test_bad_ports_are_refused(self):
        def refuse(case, *parts):
            self.refuse("info", case | {"wavelengths": [1.55]}, *parts)

        weak = {"default": {"index": 1}, "silicon": {"index": 1.6}, "wafer": {"index": 3.48}}
        refuse(strip({"group": "wafer", "z": [-9, -0.11]}, materials=weak), "substrate 'wafer'")
        refuse(strip(ports=ports(0.3, 0.4, 0.9)), "a: the port has no guided mode 1")
        refuse(strip(ports=ports(0.3, -0.9, 0.9, modes=5)), "no guided mode", "lower 'modes'")
        refuse(strip(ports=ports(0.3, -0.28, 0.28)), "an end of the port's line cuts off")
        refuse(strip(ports=ports(0.3, -0.9, 0.9, z=[-0.2, 0.2])), "the port's 'z' cuts off")
        refuse(strip(height=0.15), "cuts off", "make the box higher")
        refuse(strip(symmetry={"z": "pec"}), "write 'z: pmc'")
        refuse(strip(bar("silicon", 0.4, 0.6, [0.2, 0.4], x=(-0.3, 0))), "not straight")
        refuse(strip(ports=ports(0.3, -0.9, 0.9, beam={"waist": 1})), "a beam is for the plane")


if __name__ == "__main__":
    unittest.main()
