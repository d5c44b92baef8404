import contextlib
import random
from pathlib import Path

import gdstk
import numpy as np
import pytest
import shapely

import dualcell

WAVELENGTHS = np.round(np.linspace(0.5, 1.6, 23), 3)
F = 1 / WAVELENGTHS
INDEX = np.round(np.sqrt(5 - 49 / (F * (F + 0.06j)) + 1.2 * 4.6 / (4.6 - F**2 - 0.5j * F)), 5)
BLOCKS = "\n".join(
    f"wl,{name}\n" + "".join(f"{w},{v}\n" for w, v in zip(WAVELENGTHS, values, strict=True))
    for name, values in (("n", INDEX.real), ("k", INDEX.imag))
)


def modes(*shapes):
    case = dualcell.Case(
        "maxwell-ez",
        geometry=dualcell.Geometry([(-1.6, -1.6), (1.6, 1.6)], shapes=shapes),
        mesh=dualcell.Mesh(size=0.5),
        materials={"core": dualcell.Material(index=2.85)},
    )
    return dualcell.eigs(case, count=4).summary


def test_ring_from_gds_and_from_shapely():
    layout = gdstk.Library(unit=1e-9, precision=1e-9)
    part = layout.new_cell("ring")
    part.add(gdstk.ellipse((0, 0), 1225, inner_radius=775, tolerance=0.05, layer=3))
    layout.new_cell("top").add(gdstk.Reference(part, (100, 0)))
    layout.write_gds("ring.gds")
    centre = shapely.Point(0.1, 0)
    drawn = centre.buffer(1.225, 200) - centre.buffer(0.775, 200)
    exact = modes(dualcell.Shape("core", ring=dualcell.Ring((0.1, 0), 1, 0.45)))
    for shapes in (
        dualcell.shapes_from_gds("ring.gds", 3, "core"),
        dualcell.shapes_from_shapely(drawn, "core"),
    ):
        found = modes(*shapes)
        assert found["frequencies"] == pytest.approx(exact["frequencies"], rel=1e-4)
        assert found["triangles"] / found["dt_max"] < 1.5 * exact["triangles"] / exact["dt_max"]
    with pytest.raises(dualcell.CaseError, match=r"\(3, 0\)"):
        dualcell.shapes_from_gds("ring.gds", 1, "core")


def test_fit_is_passive_and_states_its_error():
    Path("metal.csv").write_text(BLOCKS)
    fit = dualcell.fit_poles("metal.csv", tolerance=1e-3)
    weight = fit.material.epsilon
    epsilon = weight.base + 0j * F
    for poles, restoring in (weight.drude, 0), (weight.lorentz, 1):
        for p in poles or []:
            assert p.strength >= 0 and p.damping >= 0
            square = p.frequency**2
            epsilon += p.strength * square / (restoring * square - F**2 - 1j * F * p.damping)
    assert abs(np.sqrt(epsilon) / INDEX - 1).max() == pytest.approx(fit.worst_error, abs=1e-6)
    assert fit.error < 1e-3


@pytest.mark.parametrize(
    "text",
    [
        BLOCKS.replace(",", ";").replace(".", ","),
        BLOCKS.replace(",", "\t"),
        BLOCKS.replace(",", " ").replace(".", ","),
        "\ufeffGold, 2012\r\n\r\n" + BLOCKS.replace("\n", "\r\n,\r\n"),
    ],
)
def test_other_spellings_of_a_table(text):
    Path("a.csv").write_bytes(text.encode())
    assert np.array_equal(dualcell.read_nk("a.csv"), [WAVELENGTHS, INDEX.real, INDEX.imag])


def test_damaged_tables():
    Path("a.csv").write_text(BLOCKS.replace(".", ","))
    with pytest.raises(dualcell.CaseError, match="decimal comma"):
        dualcell.read_nk("a.csv")
    Path("a.csv").write_text(BLOCKS.replace("0.5,", "NaN,", 1))
    with pytest.raises(dualcell.CaseError, match="a.csv:2"):
        dualcell.read_nk("a.csv")
    chance = random.Random(1)
    for _ in range(2000):
        data = bytearray(BLOCKS.encode())
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.choice(b',;."\n\0\xff -e#nk9')
        Path("a.csv").write_bytes(data)
        with contextlib.suppress(dualcell.CaseError):
            assert np.isfinite(dualcell.read_nk("a.csv")).all()
