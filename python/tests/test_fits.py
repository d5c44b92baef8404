"""Fits of poles to n and k, and what a case makes of them."""

import numpy as np
import pytest

import dualcell

pytestmark = pytest.mark.filterwarnings("error::dualcell.ResultWarning")


def index_of(fit, wavelengths):
    weight, f = fit.material.epsilon, 1 / np.asarray(wavelengths)
    epsilon = weight.base + 0j * f
    for poles, restoring in (weight.drude, 0), (weight.lorentz, 1):
        for p in poles or []:
            assert p.strength >= 0 and p.damping >= 0
            square = p.frequency**2
            epsilon += p.strength * square / (restoring * square - f**2 - 1j * f * p.damping)
    return np.sqrt(epsilon)


def metal(wl):
    f = 1 / wl
    return np.sqrt(5 - 49 / (f * (f + 0.06j)) + 1.2 * 4.6 / (4.6 - f**2 - 0.5j * f))


def absorber(wl):
    return np.sqrt(4 + 9 / (9 - 1 / wl**2 - 1.5j / wl))


def like_silicon(wl):
    n = np.sqrt(4 + 7.7 / (1 - (0.339 / wl) ** 2))
    return n + 1j * (0.02 * wl * (1.24 / wl - 1.1) ** 2 + 0.3 * np.exp(-(wl - 0.4) / 0.03))


def fit_of(material, wl, *between, **options):
    return dualcell.fit_poles((wl, material(wl).real, material(wl).imag), *between, **options)


def test_a_fit_is_passive_and_states_its_error():
    wl = np.linspace(0.5, 1.6, 23)
    fit = fit_of(metal, wl, tolerance=1e-3)
    assert abs(index_of(fit, wl) / metal(wl) - 1).max() == pytest.approx(fit.worst_error, abs=1e-6)
    assert fit.error < 1e-3


def test_a_weak_absorption_holds_at_rows_and_between_them():
    fit, wl = fit_of(like_silicon, np.linspace(0.4, 1, 61)), np.linspace(0.4, 1, 2000)
    assert index_of(fit, wl).imag == pytest.approx(like_silicon(wl).imag, rel=0.3)
    assert index_of(fit, wl).real == pytest.approx(like_silicon(wl).real, rel=0.04)  # 4 tolerances


def test_a_band_between_two_rows_and_one_beyond_the_table():
    rows, wl = np.array([0.8, 1.0, 1.2, 1.4, 1.7, 2]), np.linspace(1.5, 1.6, 50)
    assert index_of(fit_of(metal, rows, (1.5, 1.6)), wl) == pytest.approx(metal(wl), rel=0.02)
    with pytest.raises(dualcell.CaseError, match="goes beyond the table"):
        fit_of(metal, rows, (1.5, 2.1))


@pytest.mark.parametrize(("heading", "scale"), [("wl", 1), ("Wavelength (nm)", 1e3)])
def test_a_film_in_the_cases_unit(heading, scale):
    wl = np.linspace(0.6, 1.6, 11)
    rows = np.c_[scale * wl, absorber(wl).real, absorber(wl).imag]
    np.savetxt("a.csv", rows, "%g", ",", header=f"{heading},n,kappa", comments="")
    film = dualcell.Shape("film", rectangle=[(-1, -0.5), (1, 0.5)])
    case = dualcell.Case(
        "maxwell-ez",
        unit="µm",
        wavelengths=[1, 0.9],
        accuracy=1e-2,
        geometry=dualcell.Geometry([(-0.1, -1.2), (0.1, 1.2)], shapes=[film]),
        materials={"film": dualcell.fit_poles("a.csv").material},
        boundaries={"left": "periodic", "right": "periodic", "top": "pml", "bottom": "pml"},
        scattering=dualcell.Scattering("-y"),
    )
    found = dualcell.run(case).scattering.transmitted
    n, phase = absorber(found.wavelength.values), 2 * np.pi * found.frequency.values
    exact = abs(np.cos(n * phase) - 0.5j * (n + 1 / n) * np.sin(n * phase)) ** -2
    assert found.values == pytest.approx(exact, abs=1e-2)
    with pytest.raises(dualcell.CaseError, match="beyond this material's table"):
        dualcell.info(case.changed(wavelengths=[1, 2]))


def test_a_loss_that_does_not_matter_takes_few_poles():
    fit = fit_of(like_silicon, np.linspace(0.4, 1, 61), absorption_tolerance=np.inf)
    assert fit.error < 1e-2
    assert len(fit.material.epsilon.lorentz) <= 2
