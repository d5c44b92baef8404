"""Layouts as people have them. Where gdsfactory or KLayout is absent, its tests are skipped."""

import gzip
import random
from pathlib import Path

import gdstk
import numpy as np
import pytest
import shapely

import dualcell


def case_of(shapes, half=1.6):
    return dualcell.Case(
        "maxwell-ez",
        geometry=dualcell.Geometry([(-half, -half), (half, half)], shapes=shapes),
        mesh=dualcell.Mesh(size=0.5),
        materials={"core": dualcell.Material(index=2.85)},
    )


def modes_and_step(shapes):
    return dualcell.info(case_of(shapes)).summary | dualcell.eigs(case_of(shapes), count=4).summary


def area_of(shapes):
    return sum(shapely.Polygon(shape.polygon).area for shape in shapes)


def save(*cells, precision=1e-9):
    layout = gdstk.Library(precision=precision)
    layout.add(*cells).write_gds("a.gds")
    return "a.gds"


def guide(name="guide"):
    return gdstk.Cell(name).add(gdstk.rectangle((0, -0.25), (10, 0.25), layer=1))


def test_ring_from_gds_and_from_shapely():
    layout = gdstk.Library(unit=1e-9, precision=1e-9)
    part = layout.new_cell("ring")
    part.add(gdstk.ellipse((0, 0), 1225, inner_radius=775, tolerance=0.05, layer=3))
    layout.new_cell("top").add(gdstk.Reference(part, (100, 0)))
    layout.write_gds("ring.gds")
    centre = shapely.Point(0.1, 0)
    drawn = centre.buffer(1.225, 200) - centre.buffer(0.775, 200)
    ring = dualcell.Shape("core", ring=dualcell.Ring((0.1, 0), 1, 0.45))
    exact = modes_and_step([ring])
    for shapes in (
        dualcell.shapes_from_gds("ring.gds", 3, "core"),
        dualcell.shapes_from_shapely(drawn, "core"),
    ):
        found = modes_and_step(shapes)
        assert found["frequencies"] == pytest.approx(exact["frequencies"], rel=1e-4)
        assert found["triangles"] / found["dt_max"] < 1.5 * exact["triangles"] / exact["dt_max"]
    with pytest.raises(dualcell.CaseError, match=r"\(3, 0\)"):
        dualcell.shapes_from_gds("ring.gds", 1, "core")


def test_the_top_cell_is_the_designs():
    design = guide()
    context = gdstk.Cell("$$$CONTEXT_INFO$$$").add(gdstk.Reference(design))
    (shape,) = dualcell.shapes_from_gds(save(design, context, gdstk.Cell("empty")), 1, "core")
    assert sorted(shape.polygon) == [[0, -0.25], [0, 0.25], [10, -0.25], [10, 0.25]]
    Path("a.gds.gz").write_bytes(gzip.compress(Path("a.gds").read_bytes()))
    assert dualcell.shapes_from_gds("a.gds.gz", (1, 0), "core") == [shape]
    with pytest.raises(dualcell.CaseError, match="one of guide, other"):
        dualcell.shapes_from_gds(save(design, guide("other")), 1, "core")
    assert dualcell.shapes_from_gds("a.gds", 1, "core", cell="other") == [shape]


def test_damaged_layouts():
    whole = Path(save(guide())).read_bytes()
    for data, cause in (b"", "no layout"), (b"wl,n\n", "no layout"), (whole[:-20], "is whole"):
        Path("a.gds").write_bytes(data)
        with pytest.raises(dualcell.CaseError, match=f"a.gds: .*{cause}"):
            dualcell.shapes_from_gds("a.gds", 1, "core")
    with pytest.raises(dualcell.CaseError, match="No such file"):
        dualcell.shapes_from_gds("none.gds", 1, "core")
    for name, cause in ("elsewhere", "'elsewhere' is used but missing"), ("guide", "holds itself"):
        with pytest.raises(dualcell.CaseError, match=cause):
            dualcell.shapes_from_gds(save(guide().add(gdstk.Reference(name))), 1, "c", cell="guide")


@pytest.mark.parametrize(("grid", "gap", "count"), [(1, 1, 1), (1, 2, 2), (100, 100, 2)])
def test_only_gaps_from_rounding_are_closed(grid, gap, count):
    cell = guide().add(gdstk.rectangle((10 + gap / 1000, -0.2), (20, 0.2), layer=1))
    assert len(dualcell.shapes_from_gds(save(cell, precision=grid * 1e-9), 1, "core")) == count


@pytest.mark.parametrize("angle", [0, 33])
def test_ten_thousand_pixels(angle):
    chance = random.Random(1)
    filled = [(i, j) for i in range(125) for j in range(125) if chance.random() < 0.64]
    cell = gdstk.Cell("pixels")
    for corner in 0.12 * np.array(filled):
        cell.add(gdstk.rectangle(corner, corner + 0.12, layer=1).rotate(np.radians(angle)))
    shapes = dualcell.shapes_from_gds(save(cell), 1, "core")
    assert area_of(shapes) == pytest.approx(len(filled) * 0.12**2, rel=1e-4)
    for shape in shapes:
        sides = np.hypot(*np.diff(shape.polygon, axis=0).T)
        assert sides[sides > 0].min() > 0.118


def test_overlaps_in_either_sense_merge_as_in_shapely():
    chance = np.random.default_rng(1)
    for _ in range(30):
        triangles = chance.uniform(0, 20, (8, 3, 2)).round(3)
        cell = gdstk.Cell("heap").add(*(gdstk.Polygon(points, 1) for points in triangles))
        wanted = shapely.union_all(shapely.polygons(triangles)).area
        assert area_of(dualcell.shapes_from_gds(save(cell), 1, "a")) == pytest.approx(wanted, 1e-3)


def slab_by_klayout(angle, path):
    db = pytest.importorskip("klayout.db")
    layout = db.Layout()
    slab = db.Region(db.Box(-1200, -800, 1200, 800))
    for x in range(-800, 801, 400):
        for y in -450, 0, 450:
            slab -= db.Region(db.Polygon.ellipse(db.Box(x - 120, y - 120, x + 120, y + 120), 64))
    top, part = layout.create_cell("top"), layout.create_cell("slab")
    cut = next(slab.each()).resolved_holes()
    part.shapes(layout.layer(1, 0)).insert(cut)
    top.insert(db.CellInstArray(part.cell_index(), db.ICplxTrans(1, angle, False, 0, 0)))
    top.flatten(True)
    layout.write(path)
    return dualcell.shapes_from_gds(path, 1, "core")


def test_klayouts_holes_at_any_angle():
    shapes = slab_by_klayout(0, "slab.oas")
    for angle in 0.3, 1, 8, 14, 22.5, 45, 61, 89, 133, 200:
        (turned,) = slab_by_klayout(angle, "slab.gds")
        assert turned.polygon.count(turned.polygon[0]) == 1 + 15  # A slit goes to each hole.
        assert area_of([turned]) == pytest.approx(area_of(shapes), rel=2e-3)
    band = {"mesh": None, "wavelengths": [1.55], "accuracy": 0.01}
    wanted = dualcell.info(case_of(shapes, 2).changed(band)).summary
    for angle in 7, 10:
        found = dualcell.info(case_of(slab_by_klayout(angle, "slab.gds"), 2).changed(band)).summary
        assert found["triangles"] < 1.5 * wanted["triangles"]
        assert found["dt_max"] > 0.5 * wanted["dt_max"]


@pytest.mark.parametrize(("name", "pieces"), [("mmi1x2", 1), ("ring_single", 2), ("mzi", 1)])
@pytest.mark.parametrize("angle", [0, 17])
def test_components_of_gdsfactory(gdsfactory, name, pieces, angle):
    part = getattr(gdsfactory.components, name)()
    top = gdsfactory.Component()
    top.add_ref_off_grid(part).rotate(angle)
    shapes = dualcell.shapes_from_gds((top if angle else part).write_gds("a.gds"), (1, 0), "core")
    assert len(shapes) == pieces
    assert area_of(shapes) == pytest.approx(part.area((1, 0)), rel=1e-3)
