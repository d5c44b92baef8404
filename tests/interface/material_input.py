"""Materials that are ambiguous or impossible are refused, with their cause."""

import unittest

from driver import Driver, disk

ROD = {
    "physics": "maxwell-hz",
    "unit": "µm",
    "wavelengths": [1.5, 1.6],
    "geometry": {"box": [[-1, -1], [1, 1]], "shapes": [disk("rod", 0.3)]},
}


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


unittest.main()
