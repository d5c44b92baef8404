"""Tables of n and k as people save them, and the records of refractiveindex.info."""

import contextlib
import random
import warnings
from pathlib import Path

import numpy as np
import pytest

import dualcell

WL = np.array([0.5, 0.8, 1.25, 1.6])
N, K = np.array([1.5, 1.625, 1.75, 2.25]), np.array([0.5, 0.125, 0.03125, 0.25])
EPSILON = (N + 1j * K) ** 2
ELECTRON_VOLTS, TERAHERTZ = 1.239841984332 / WL, 299.792458 / WL


def table(heading, *columns):
    rows = (",".join(f"{value:.12g}" for value in row) for row in zip(*columns, strict=True))
    return "\n".join([heading, *rows, ""])


PLAIN = table("wl,n,k", WL, N, K)
BLOCKS = table("wl,n", WL, N) + "\n" + table("wl,k", WL, K)


def read(text, encoding="utf-8"):
    Path("a.csv").write_bytes(text.encode(encoding))
    return dualcell.read_nk("a.csv")


@pytest.mark.parametrize(
    "text",
    [
        BLOCKS,
        BLOCKS.replace(",", ";").replace(".", ","),
        BLOCKS.replace(",", "\t"),
        BLOCKS.replace(",", " ").replace(".", ","),
        "\ufeffGold, 2012\r\n\r\n" + BLOCKS.replace("\n", "\r\n,\r\n"),
        "Gold at 300 K\n" + PLAIN,
        "Au, n and k\n" + PLAIN,
        "# " + PLAIN + "Measured on 2 May\n",
        PLAIN + PLAIN,
        table("", WL, N, K),
        table("wl,n,k", WL[::-1], N[::-1], K[::-1]),
        table("k,wl,n", K, WL, N),
        table(",wl,n,k", range(4), WL, N, K),
        table("wl,n,kappa", WL, N, K),
        table("λ,n,κ", WL, N, K),
        table("Wavelength,Refractive index,Extinction coefficient", WL, N, K),
        table("wl,n,wl,k", WL, N, WL, K),
        table("wl,n,k,eps1,eps2", WL, N, K, EPSILON.real, EPSILON.imag),
        table("wl,eps1,eps2", WL, EPSILON.real, EPSILON.imag),
        table("wl,ε',ε''", WL, EPSILON.real, EPSILON.imag),
    ],
)
def test_spellings_of_a_table(text):
    found = read(text)
    assert np.allclose(found, [WL, N, K], 1e-11, 0)
    assert found.unit is None


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        (table("Wavelength (nm),n,k", 1e3 * WL, N, K), "nm"),
        (table("wavelength_nm,n,k", 1e3 * WL, N, K), "nm"),
        (table("wl,n,k\nnm,-,-", 1e3 * WL, N, K), "nm"),
        (table("Gold, wavelengths in nm\nwl,n,k", 1e3 * WL, N, K), "nm"),
        (table('"Wavelength, µm",n,k', WL, N, K), "µm"),
        (table("Energy (eV),Re(n),Im(n)", ELECTRON_VOLTS, N, K), "µm"),
        (table("f [THz],Re(eps),Im(eps)", TERAHERTZ, EPSILON.real, EPSILON.imag), "µm"),
        (table("Wavenumber (cm^-1),n,k", 1e4 / WL, N, K), "µm"),
        (table("wl (um),n,alpha (1/cm)", WL, N, 4e4 * np.pi * K / WL), "µm"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_units_of_a_table(text, unit, encoding):
    found = read(text, encoding)
    assert found.unit == unit
    assert np.allclose(found, [WL * (1e3 if unit == "nm" else 1), N, K], 1e-11, 0)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("wl,n,loss", WL, N, K), r"column 3 \('loss'\) is not understood"),
        (table("omega,n,k", WL, N, K), r"column 1 \('omega'\) is not understood"),
        (table("Energy,n,k", WL, N, K), "needs its unit"),
        (table("wl,n,n,k", WL, N, N + 1, K), "both give n"),
        (table("wl,n,k", WL, N, -K), "negative throughout"),
        (table("wl,k", WL, K), "no values of n"),
        (BLOCKS.replace(".", ","), "decimal comma"),
        (PLAIN.replace("0.8,", "#N/A,"), "a.csv:3: column 1 .* '#N/A'"),
        (PLAIN.replace("0.125", "#N/A"), "a.csv:3: column 3 .* '#N/A'"),
        (PLAIN.replace("0.5,", "NaN,", 1), "a.csv:2"),
        (PLAIN.replace(",0.125", ","), "a.csv:3: column 3 .* no value"),
        ('wl (nm),n,k\n"1,550",1.5,0.1\n900,1.5,0.1\n', "thousands"),
        ("wl,n,k\n1,1.5,\n2,1.5,\n", r"column 3 \('k'\) has no value"),
        ("", "no rows"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(dualcell.CaseError, match=cause):
        read(text)


def test_a_further_column_is_named():
    with pytest.warns(dualcell.ResultWarning, match="'R'"):
        assert np.array_equal(read(table("wl,n,k,R", WL, N, K, K)), [WL, N, K])


def test_where_two_instruments_meet():
    found = read(PLAIN + "2,1.49,0\n2,1.51,0\n3,1.4,-0.001\n")
    assert np.allclose(np.array(found)[:, -2:], [[2, 3], [1.5, 1.4], [0, 0]])
    Path("a.csv").write_text(PLAIN + "2,1.5,0\n3,1.5,0\n3,4.5,0\n")
    assert dualcell.fit_poles("a.csv", (0.5, 0.6), tolerance=0.1).error < 0.1
    with pytest.raises(dualcell.CaseError, match="a.csv:8: n = 4.5 is far from another row's"):
        dualcell.fit_poles("a.csv", (1, 3))


def record(*entries):
    data = "".join(f"  - type: {entry}\n" for entry in entries)
    return f"REFERENCES: |\n    An example\nDATA:\n{data}CONDITIONS:\n    temperature: 293\n"


def formula(number, coefficients):
    return f"formula {number}\n    wavelength_range: 1 2\n    coefficients: {coefficients}"


@pytest.mark.parametrize(
    ("entry", "at_two_microns"),
    [
        ("tabulated n\n    data: |\n        1 1.6\n        2 1.5", 1.5),
        (formula(1, "0.5 1.5 0.5"), (1.5 + 1.5 * 4 / 3.75) ** 0.5),
        (formula(2, "0.5 1.5 0.5"), (1.5 + 1.5 * 4 / 3.5) ** 0.5),
        (formula(3, "2 1 -2 0.125 1"), 2.5**0.5),
        (formula(4, "2 1 2 0.5 1 1 0 3 2 0.1 1"), (2 + 4 / 3.5 - 1 / 5 + 0.2) ** 0.5),
        (formula(5, "1.5 0.04 -2"), 1.51),
        (formula(6, "0.001 0.05 100.25"), 1.0015),
        (formula(7, "3 0.1 0.2 0.01 0.001 0.0001"), 3.0624 + 0.1 / 3.972 + 0.2 / 3.972**2),
        (formula(8, "0.1 0.175 0.5 0.025"), 3**0.5),
        (formula(9, "2 0.35 0.5 1 1 1"), 2.6**0.5),
    ],
)
def test_records_of_the_database(entry, at_two_microns):
    found = read(record(entry))
    assert np.array(found)[:, -1] == pytest.approx([2, at_two_microns, 0])
    assert found.unit == "µm"
    loss = "tabulated k\n    data: |\n        0.5 1e-3\n        2 1e-6\n        3 1"
    assert np.array(read(record(entry, loss)))[:, -1] == pytest.approx([2, at_two_microns, 1e-6])


@pytest.mark.parametrize(
    "text", [BLOCKS, record(formula(2, "0 1 0.1"), "tabulated k\n    data: |\n     1 0\n     2 0")]
)
def test_fuzz(text):
    chance = random.Random(1)
    for _ in range(500):
        data = bytearray(text.encode())
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.choice(b',;:["\n\0\xff .-e#nk9')
        Path("a.csv").write_bytes(data)
        with contextlib.suppress(dualcell.CaseError), warnings.catch_warnings():
            warnings.simplefilter("ignore", dualcell.ResultWarning)
            assert np.isfinite(dualcell.read_nk("a.csv")).all()
