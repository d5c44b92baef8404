"""A geometry in three dimensions from gdsfactory's stack of layers."""

import dataclasses
from typing import Any

import numpy as np

from dualcell._library import CaseError, Numbers, extra
from dualcell.layout import area_of, shapes_from_shapely
from dualcell.shapes import Geometry, Shape

NAMED = {"si": "silicon", "sio2": "silica", "sin": "silicon-nitride", "air": {"index": 1}}
NAMED |= {"silicon": "silicon", "oxide": "silica", "si3n4": "silicon-nitride"}


def heights_of(level: Any) -> list[float]:
    return sorted(round(z, 9) for z in (level.zmin, level.zmin + level.thickness))


def drawn_layer(level: Any) -> Any:
    """The layer that a level is, or that it is derived as; None if it has neither."""
    layer = getattr(level.derived_layer or level.layer, "layer", None)
    return layer if layer is None else extra("gdsfactory", "gdsfactory").get_layer_tuple(layer)


def is_wafer(level: Any) -> bool:
    return getattr(getattr(level.layer, "layer", None), "name", None) == "WAFER"


def is_etch(level: Any, levels: list[Any]) -> bool:
    """It only says what is taken away: another level has the layer that is left."""
    others = [other for other in levels if other.derived_layer is None]
    return level.derived_layer is not None and drawn_layer(level) in map(drawn_layer, others)


def area_in(component: Any, level: Any, etches: list[Any]) -> Any:
    """With what the etches leave on its layer."""
    sources = [level, *(etch for etch in etches if drawn_layer(etch) == drawn_layer(level))]
    regions = [each.layer.get_shapes(component) for each in sources]
    rings = [
        np.array([(p.x, p.y) for p in polygon.to_simple_polygon().each_point()], float)
        for region in regions
        for polygon in region.each()
    ]
    return area_of(rings, component.kcl.dbu * 1e-6, 1e-6) if rings else None


def stacked(
    component: Any, stack: Any, layer: Any, corners: Numbers, margin: float, given: dict[str, Any]
) -> tuple[Geometry, dict[str, Any]]:
    """The geometry about the level of `layer`, and its materials."""
    if not hasattr(stack, "layers"):
        raise CaseError("give a LayerStack, as in gdsfactory.get_active_pdk().get_layer_stack()")
    every = list(stack.layers.values())
    etches = [level for level in every if is_etch(level, every)]
    levels = [level for level in every if not is_etch(level, every)]
    cores = [heights_of(level) for level in levels if drawn_layer(level) == layer]
    if not cores:
        raise CaseError(f"the stack has no level for the ports' layer {layer}: add one")
    low, high = round(np.min(cores) - margin, 9), round(np.max(cores) + margin, 9)
    box = extra("shapely", "layout").box(*corners.ravel())
    shapes, materials = [], {}
    for level in sorted(levels, key=lambda level: -level.mesh_order):
        z, name = heights_of(level), level.material or "unnamed"
        if z[0] >= high or z[1] <= low or z[0] == z[1]:
            continue
        if is_wafer(level):
            own = [Shape(name, z=z)]
        else:
            area = area_in(component, level, etches)
            parts = extra("shapely", "layout").get_parts(area) if area else []
            inside = [part for part in parts if part.intersection(box).area > 0]
            flat = [shape for part in inside for shape in shapes_from_shapely(part, name)]
            own = [dataclasses.replace(shape, z=z) for shape in flat]
        if own and name not in given and name.lower() not in NAMED:
            raise CaseError(f"the stack's material '{name}' is not known: add it to `materials`")
        if own:
            materials[name] = NAMED.get(name.lower())
        shapes += own
    box = np.column_stack([corners, [low, high]]).tolist()
    return Geometry(box, shapes=shapes), materials | given
