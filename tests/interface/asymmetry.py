"""What a run with mirrors refuses."""

import unittest

from driver import Driver, disk

BOX = {
    "physics": "acoustic",
    "frequencies": [0.7],
    "degree": 2,
    "accuracy": 1e-2,
    "geometry": {"box": [[-1, -1], [1, 1]]},
    "symmetry": {"y": "hard"},
    "time": {"end": 1},
}
DUCT = BOX | {"boundaries": {"left": "pml", "right": "pml"}, "time": {"end": "auto"}}
SOLID = BOX | {"geometry": {"box": [[-1, -1, -1], [1, 1, 1]]}, "frequencies": [0.2]}


def drawn(case, shape):
    geometry = case["geometry"] | {"shapes": [shape]}
    return case | {"geometry": geometry, "materials": {shape["group"]: {"density": 2}}}


def source(point, field="p", signal="pulse"):
    return {"field": field, "point": point, "signal": signal}


def port(x, low=-1, high=1, **more):
    return {"line": [[x, low], [x, high]], "into": "+x" if x < 0 else "-x"} | more


class Refusals(Driver):
    def test_devices(self):
        self.refuse(
            "info", drawn(BOX, disk("rod", 0.3, (0, 0.01))), "y = 0", "material differs at ("
        )
        self.refuse("info", BOX | {"boundaries": {"top": "soft"}}, "boundary differs")
        self.refuse("info", BOX | {"boundaries": {"top": "pml"}}, "boundary differs")
        self.refuse("info", BOX | {"materials": {"default": {"density": "2 + y"}}}, "must be even")
        periodic = BOX | {"boundaries": {"default": "periodic"}, "bloch": [0, 1]}
        self.refuse("info", periodic, "has a part along y")
        self.refuse("info", BOX | {"symmetry": {"z": "hard"}}, "no height")

    def test_columns(self):
        across_z = SOLID | {"symmetry": {"z": "hard"}}
        slab = {"group": "slab", "rectangle": [[-2, -2], [2, 0.5]], "z": [-0.3, 0.4]}
        self.refuse("info", drawn(across_z, slab), "z = 0", "material differs next to z = -0.3")
        self.refuse("info", drawn(SOLID, slab), "y = 0", "material differs at (")
        self.refuse("info", across_z | {"sources": [source([0, 0, 0.2])]}, "differs from its image")
        self.refuse("info", across_z | {"sources": [source([0, 0, 0], "vz")]}, "write 'z: soft'")

    def test_drives(self):
        self.refuse("info", BOX | {"sources": [source([0, 0.3])]}, "differs from its image")
        self.refuse("info", BOX | {"sources": [source([0, 0], "vy")]}, "write 'y: soft'")
        twins = [source([0, 0.3], signal="sin(t)"), source([0, -0.3], signal="sin(1.1*t)")]
        self.refuse("info", BOX | {"sources": twins}, "differs from its image")
        self.refuse("info", BOX | {"initial": {"vy": "cos(y)"}}, "must be odd")
        lit = BOX | {"boundaries": {"default": "pml"}, "scattering": {"direction": 10}}
        self.refuse("info", drawn(lit, disk("rod", 0.3)), "differs from its image")

    def test_ports(self):
        both = {"ports": {"a": port(-0.5, modes=2)}, "excite": "all"}
        self.refuse("info", DUCT | both, "'a@2'", "write 'y: soft'")
        across = DUCT | {"symmetry": {"x": "hard"}}
        self.refuse("info", across | {"ports": {"a": port(-0.5)}}, "needs its image")
        self.refuse(
            "info", across | {"ports": {"a": port(-0.5), "b": port(0.5)}}, "cannot be excited"
        )


if __name__ == "__main__":
    unittest.main()
