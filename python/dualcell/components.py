"""Cases from gdsfactory's components."""

import math
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dualcell._library import CaseError, Numbers, extra
from dualcell._stacks import stacked
from dualcell.case import Case, Range
from dualcell.layout import area_of, rings_on, shapes_from_shapely
from dualcell.materials import Material
from dualcell.ports import Port
from dualcell.shapes import Geometry

MICRON = 1e-6

# A port's line needs a straight guide, and many components begin with a taper or a bend. These are
# shares of the margin: how far the line stands outside, and how far it reaches beyond its guide.
SHIFT_SHARE, REACH_SHARE = 0.4, 0.8

# The TE mode of a slab of 220 nm of silicon in silica, at 1.55 µm.
SILICON_ON_INSULATOR = {
    "default": Material(index=1.444),
    "core": Material(index=2.85, group_index=3.71),
}


class Opening(NamedTuple):
    """Where a guide leaves the component. `angle` points outwards, in degrees."""

    name: str
    centre: Numbers
    angle: float
    width: float

    def at(self, outwards: float, leftwards: float) -> Numbers:
        cos, sin = np.round([f(math.radians(self.angle)) for f in (math.cos, math.sin)], 15)
        offset = [cos * outwards - sin * leftwards, sin * outwards + cos * leftwards]
        return np.array(np.round(self.centre + offset, 9), np.float64)

    def guide(self, start: float, end: float) -> Numbers:
        corners = (start, -0.5), (end, -0.5), (end, 0.5), (start, 0.5)
        return np.array([self.at(outwards, side * self.width) for outwards, side in corners])

    def port(self, core: Any, margin: float, gap: float) -> Port:
        """Its line ends at most halfway to the next part of the core.

        Slanted lines stop a little short, since rounding would leave a sliver between two.
        """
        shapely, ends = extra("shapely", "layout"), []
        shift, reach = round(SHIFT_SHARE * margin, 9), REACH_SHARE * margin
        share = 0.5 if self.angle % 90 == 0 else 0.45
        for side in -1, 1:
            edge, far = (self.at(shift, side * (self.width / 2 + r)) for r in (gap, 2 * reach))
            met = shapely.LineString([edge, far]) & core
            free = reach if met.is_empty else share * (gap + met.distance(shapely.Point(edge)))
            ends.append(self.at(shift, side * (self.width / 2 + free)).tolist())
        return Port((self.angle + 180) % 360, ends, shift=shift)


def openings_of(component: Any, layer: Any) -> tuple[tuple[int, int], list[Opening]]:
    """The layer, which by default is that of the optical ports, and its ports."""
    layer_of = extra("gdsfactory", "gdsfactory").get_layer_tuple
    optical = [port for port in component.ports if port.port_type == "optical"]
    layers = sorted({layer_of(port.layer) for port in optical})
    if not layers:
        raise CaseError(f"{component.name} has no optical ports: add them with add_port")
    if layer is None and layers[1:]:
        raise CaseError(f"{component.name} has ports on several layers: give one of {layers}")
    try:
        chosen = layers[0] if layer is None else layer_of(layer)
    except (KeyError, ValueError):
        chosen = layer
    if chosen not in layers:
        raise CaseError(f"{component.name} has no ports on the layer {chosen}: use one of {layers}")
    return chosen, [
        Opening(port.name, np.array(port.center), port.orientation, port.width)
        for port in optical
        if layer_of(port.layer) == chosen
    ]


def check_openings(openings: list[Opening], core: Any, box: Any, gap: float) -> None:
    shapely, taken = extra("shapely", "layout"), core
    for opening in openings:
        place = f"the port '{opening.name}'"
        if not opening.name or [other.name for other in openings].count(opening.name) > 1:
            raise CaseError(f"{place} needs a name of its own: use auto_rename_ports")
        if not core.contains(shapely.Point(opening.at(-gap, 0))):
            raise CaseError(f"{place} is at the end of no guide on this layer: move it there")
        guide = shapely.Polygon(opening.guide(gap, box.length)) & box
        if guide.intersects(taken):
            raise CaseError(
                f"a straight guide from {place} would run into the component, or into another "
                "port's guide: route the port to the component's edge"
            )
        taken |= guide


def with_guides(component: Any, openings: list[Opening], length: float, gap: float) -> Any:
    """A copy in which all that meets a port goes on straight, such as a rib's slab."""
    shapely, copy = extra("shapely", "layout"), extra("gdsfactory", "gdsfactory").Component()
    copy.add_ref(component)
    for layer, rings in component.get_polygons_points(by="tuple").items():
        area = shapely.union_all([shapely.make_valid(shapely.Polygon(ring)) for ring in rings])
        for opening in openings:
            cut = area & shapely.LineString([opening.at(-gap, s * length) for s in (-1, 1)])
            for part in shapely.get_parts(shapely.line_merge(cut)):
                if part.distance(shapely.Point(opening.at(-gap, 0))) > gap:
                    continue
                ends = np.array(part.coords)[[0, -1]]
                far = ends[::-1] + opening.at(length, 0) - opening.centre
                copy.add_polygon(np.concatenate([ends, far]), layer=layer)
    return copy


def from_gdsfactory(
    component: Any,
    layer: Any = None,
    *,
    layer_stack: Any = None,
    margin: float = 1.25,
    **keys: Any,
) -> Case:
    """A case in µm for the whole S-matrix of a component.

    The shapes on `layer` are the group `core`; by default it is the layer of the optical ports.
    S refers to the component's ports, whose guides go on straight into the PML, which begins
    `margin` outside. Further keywords are keys of the case. They replace the defaults, which are
    for TE light from 1.5 to 1.6 µm in 220 nm of silicon, by its effective index.

    With a `layer_stack` the case is 3D, and has a group for each of the stack's materials. Its
    walls are upright. A material that is no silicon, silica or nitride must be in `materials`.
    """
    shapely = extra("shapely", "layout")
    if not hasattr(component, "write_gds"):
        raise CaseError("give a gdsfactory Component, as in gdsfactory.components.mmi1x2()")
    if not 0 < margin < math.inf:
        raise CaseError(f"the margin is {margin}: give a positive length in µm")
    layer, openings = openings_of(component, layer)
    with tempfile.TemporaryDirectory() as folder:
        rings, grid = rings_on(component.write_gds(Path(folder, "component.gds")), layer)
    core, step = area_of(rings, grid, MICRON), grid / MICRON
    corners = np.round(np.reshape(core.bounds, (2, 2)) + [[-margin], [margin]], 9)
    box = shapely.box(*corners.ravel())
    check_openings(openings, core, box, 3 * step)
    guides = [np.round(opening.guide(0, box.length) / step, 4) for opening in openings]
    core = area_of([*rings, *guides], grid, MICRON)
    materials = dict(keys.pop("materials", {}))
    if layer_stack is None:
        geometry = Geometry(corners.tolist(), shapes=shapes_from_shapely(core, "core"))
        materials = SILICON_ON_INSULATOR | materials
    else:
        extended = with_guides(component, openings, box.length, 3 * step)
        geometry, materials = stacked(extended, layer_stack, layer, corners, margin, materials)
    defaults = Case(
        "maxwell-hz" if layer_stack is None else "maxwell",
        unit="µm",
        wavelengths=None if "frequencies" in keys else Range(1.5, 1.6, 101),
        geometry=geometry,
        materials=materials,
        boundaries={"default": "pml"},
        ports={each.name: each.port(core, margin, 3 * step) for each in openings},
        excite="all",
    )
    return defaults.changed(keys)
