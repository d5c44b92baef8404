"""Materials that are ambiguous or impossible are refused, with their cause."""

import unittest

from driver import Driver, disk

ROD = {
    "physics": "maxwell-hz",
    "unit": "µm",
    "wavelengths": [1.5, 1.6],
    "geometry": {"box": [[-1, -1], [1, 1]], "shapes": [disk("rod", 0.3)]},
}
SQUARE = {
    "physics": "maxwell-hz",
    "geometry": {"box": [[-1, -1], [1, 1]], "shapes": [disk("rod", 0.3)]},
    "mesh": {"size": 0.5},
    "degree": 2,
    "time": {"end": 1},
}
METAL = {"base": 2, "drude": [{"strength": 1, "frequency": 1, "damping": 0.1}]}


def without(case, key):
    return {name: value for name, value in case.items() if name != key}


class Input(Driver):
    def refuse_rod(self, case, material, *parts):
        self.refuse("info", case | {"materials": {"rod": material}}, *parts)

    def test_names(self):
        self.refuse_rod(without(ROD, "unit"), "silicon", "rod", "unit")
        self.refuse_rod(ROD | {"unit": "a"}, "silicon", "unit")
        self.refuse_rod(ROD | {"wavelengths": [0.8, 1.5]}, "silicon", "range", "1.2 to 14")
        self.refuse_rod(ROD | {"unit": "nm"}, "gold", "range", "unit")
        self.refuse_rod(ROD, "silcon", "silicon")
        self.refuse_rod(ROD, "water", "index")
        self.refuse_rod(without(ROD, "wavelengths") | {"mesh": {"size": 1}}, "gold", "band")

    def test_indices(self):
        self.refuse_rod(ROD, {"index": 3, "group_index": 2}, "group index", "below")
        self.refuse_rod(ROD, {"group_index": 2}, "'index'")
        self.refuse_rod(ROD, {"epsilon": 2, "group_index": 2}, "'epsilon'")
        self.refuse_rod(ROD, {"index": "2 + x", "group_index": 4}, "constant")
        wide = ROD | {"wavelengths": [0.5, 4]}
        self.refuse_rod(wide, {"index": 2, "group_index": 4}, "narrow the band")
        self.refuse_rod(wide, {"index": 0.2, "extinction": 3}, "Drude")

    def test_a_missing_property(self):
        case = without(ROD, "wavelengths") | {"physics": "acoustic", "unit": "m", "degree": 1}
        case["frequencies"] = [100]

        def fluids(default, rod):
            return case | {"materials": {"rod": rod, "default": default}}

        water = {"density": 1000, "speed": 1480}
        self.refuse("info", fluids(water, {"speed": 1500}), "rod", "'density'")
        self.refuse("info", fluids(water, {"density": 900}), "rod", "'speed'")
        self.refuse("info", fluids("air", {"density": 900}), "rod", "'speed'")
        self.refuse("info", fluids({"speed": 343}, {"density": 2}), "rod", "'speed'")
        self.call("info", fluids({"speed": 343}, {"speed": 300}), sound=False)
        slow = {"frequencies": [0.2]}
        self.call("info", fluids({"density": 2}, {"density": 3}) | slow, sound=False)

    def test_media_and_walls(self):
        def rod(epsilon):
            return SQUARE | {"materials": {"rod": {"epsilon": epsilon}}}

        self.refuse("run", rod(-2), "Drude")
        self.refuse("run", rod({"base": 0}), "Drude")
        self.refuse("run", rod({"base": 1, "conductivity": -1}), "conductivity")
        self.refuse("run", rod({"base": 1, "debye": [{"strength": -1, "time": 1}]}), "strength")
        self.refuse("run", rod({"xx": 1, "xy": 2, "yy": 1}), "positive definite")
        self.refuse("run", rod("x"), "positive", "(")
        self.refuse("run", SQUARE | {"bloch": [1, 0]}, "periodic")
        self.refuse("run", SQUARE | {"boundaries": {"left": "periodic"}}, "periodic")
        self.refuse("run", SQUARE | {"materials": {"rod": {"index": 2, "extinction": 1}}}, "band")
        tilted = {"default": {"epsilon": {"xx": 2, "xy": 0.5, "yy": 2}}}
        layers = {"boundaries": {"default": "pml"}, "pml": {"thickness": 1}}
        self.refuse("run", SQUARE | layers | {"materials": tilted}, "matched")
        self.refuse("eigs", rod(METAL), "eigs")
        self.refuse("eigs", SQUARE | {"boundaries": {"default": "matched"}}, "eigs")
        lattice = {"lattice": [[1, 0], [0, 1]], "shapes": [disk("rod", 0.2)]}
        cell = {"geometry": lattice, "mesh": {"size": 0.25}, "boundaries": {"default": "periodic"}}
        lossy = {"physics": "maxwell-ez", "materials": {"rod": {"epsilon": METAL}}}
        bands = {"bands": {"path": [[0, 0], [1, 0]], "points": 2, "count": 2}}
        self.refuse("bands", cell | lossy | bands, "bands")

    def test_unresolved_skin(self):
        case = SQUARE | {
            "physics": "maxwell-ez",
            "frequencies": [0.2, 0.3],
            "materials": {"rod": {"epsilon": {"base": "1 + x^2", "conductivity": 1e6}}},
            "sources": [{"field": "Ez", "point": [0.7, 0], "signal": "pulse"}],
        }
        self.assertIn("skin", " ".join(self.call("run", case, sound=False)["warnings"]))


unittest.main()
