"""Good conductors and thin films give their right values without being meshed."""

import json
import unittest

import numpy as np
from driver import Driver, amplitude, both_solvers, disk
from layered import medium, rod, row, stack, strip

BOTH = "maxwell-ez", "maxwell-hz"
VACUUM = (1, 1)


def conductor(base, conductivity):
    return {"epsilon": {"base": base, "conductivity": conductivity}}


def permittivity(material, f):
    weight = material["epsilon"]
    value = weight["base"] + 1j * weight.get("conductivity", 0) / (2 * np.pi * f)
    for pole in weight.get("drude", []):
        value -= pole["strength"] * pole["frequency"] ** 2 / (f**2 + 1j * f * pole["damping"])
    return value


def lit_rod(physics, size, shapes, materials, frequencies):
    return {
        "physics": physics,
        "frequencies": frequencies,
        "geometry": {"box": [[-size, -size], [size, size]], "shapes": shapes},
        "materials": materials,
        "scattering": {"direction": "+x"},
    }


class Surfaces(Driver):
    def solve(self, case, notice):
        done = self.start("run", case)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn(notice, done.stderr)
        result = json.loads(done.stdout)
        self.assertEqual(result["warnings"], [])
        return result

    def film_on_glass(self, physics, film, thickness, scale, along=0):
        layers = [("glass", -9 * scale, 0), ("film", 0, thickness)]
        case = row(
            physics, 0.2 * scale, 0.6 * scale, layers, {"glass": {"epsilon": 2.1}, "film": film}
        )
        case["frequencies"] = [f / scale for f in (1.4, 1.7, 2)]
        if along:
            case["bloch"] = [along, 0]
        found = self.solve(case, "sheet")["scattering"]
        right = [
            stack(
                f,
                [VACUUM, medium(physics, permittivity(film, f)), medium(physics, 2.1)],
                [thickness],
                along,
            )
            for f in found["frequency"]
        ]
        self.near([found["reflected"], found["transmitted"]], np.transpose(right), 1e-3)
        return found, np.transpose(right)

    @both_solvers
    def test_graphene(self):
        for physics in BOTH:
            for thickness, along in (1e-3, 0), (3.4e-4, 5):
                film = conductor(2.5, 0.0229 / thickness)
                self.film_on_glass(physics, film, thickness, 1, along)

    @both_solvers
    def test_dielectric_and_metal_films(self):
        metal = {
            "epsilon": {"base": 4, "drude": [{"strength": 1, "frequency": 20, "damping": 0.2}]}
        }
        for physics in BOTH:
            for film in {"epsilon": {"base": 6}}, metal:
                self.film_on_glass(physics, film, 1e-3, 1, 5)

    @both_solvers
    def test_copper_of_a_few_skin_depths(self):
        for physics in BOTH:
            found, right = self.film_on_glass(physics, conductor(1, 21850), 0.2, 300)
            self.near(found["transmitted"], right[1], 1e-2, relative=True)

    @both_solvers
    def test_coated_rod(self):
        coat, radii = conductor(2.5, 2000), [0.3, 0.3005]
        shapes = [disk("coat", radii[1]), disk("core", radii[0])]
        for physics in BOTH:
            materials = {"coat": coat, "core": {"epsilon": 2}}
            case = lit_rod(physics, 0.8, shapes, materials, [0.7, 1])
            found = self.solve(case, "sheet")["scattering"]
            right = [
                rod(f, [medium(physics, e) for e in (2, permittivity(coat, f), 1)], radii)
                for f in found["frequency"]
            ]
            self.near([found["scattered"], found["absorbed"]], np.transpose(right), 1e-3, True)

    @both_solvers
    def test_strip(self):
        shapes = [{"group": "strip", "rectangle": [[-5e-6, -0.3], [5e-6, 0.3]]}]
        for physics, accuracy in zip(BOTH, (1e-3, 1e-2), strict=True):
            case = lit_rod(physics, 0.6, shapes, {"strip": conductor(1, 4e5)}, [0.3, 0.8])
            found = self.solve(case | {"accuracy": accuracy}, "sheet")["scattering"]
            right = np.transpose([strip(physics, f, 0.3, 4) for f in found["frequency"]])
            self.near([found["scattered"], found["absorbed"]], right, accuracy, relative=True)

    @both_solvers
    def test_rods_of_steel_and_brass(self):
        for physics in BOTH:
            for conductivity, mu, top in (5.3e8, 1000, 4), (1e6, 1, 2):
                metal = conductor(1, conductivity) | {"mu": mu}
                case = lit_rod(physics, 0.3, [disk("rod", 0.15)], {"rod": metal}, [1, top])
                found = self.solve(case, "impedance wall")["scattering"]
                right = [
                    rod(f, [medium(physics, permittivity(metal, f), mu), VACUUM], [0.15])
                    for f in found["frequency"]
                ]
                self.near([found["scattered"], found["absorbed"]], np.transpose(right), 1e-3, True)

    @both_solvers
    def test_loss_of_a_guide_between_conductors(self):
        metal, frequencies = conductor(1, 1e6), np.array([0.7, 0.8, 0.9])
        case = {
            "physics": "maxwell-ez",
            "frequencies": list(frequencies),
            "geometry": {
                "box": [[-1, -0.7], [3, 0.7]],
                "shapes": [{"group": "air", "rectangle": [[-9, -0.5], [9, 0.5]]}],
            },
            "materials": {"default": metal, "air": {"index": 1}},
            "boundaries": {"left": "pml", "right": "pml"},
            "ports": {
                "a": {"line": [[-0.5, -0.6], [-0.5, 0.6]], "into": "+x"},
                "b": {"line": [[2.5, -0.6], [2.5, 0.6]], "into": "-x"},
            },
            "probes": {"inside": [1, 0.6]},
        }
        result = self.solve(case, "impedance wall")
        omega = 2 * np.pi * frequencies
        across = np.pi / (1 + 2j / (omega * np.sqrt(permittivity(metal, frequencies))))
        self.near(amplitude(result, "b,a"), np.exp(3j * np.sqrt(omega**2 - across**2)), 1e-3)

    def test_a_thin_shell_stays_in_the_mesh(self):
        shapes = [disk("metal", 0.3), disk("default", 0.27, (0.028, 0))]
        case = lit_rod("maxwell-ez", 0.6, shapes, {"metal": conductor(1, 1e5)}, [0.5])
        done = self.start("info", case | {"mesh": {"size": 0.2}})
        self.assertIn("too thin", done.stderr)
        self.assertNotIn("impedance wall", done.stderr)


unittest.main()
