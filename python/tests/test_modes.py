"""Eigenproblems from Python: the tables, and the fields as arrays."""

import pickle
from typing import Any

import numpy as np
import pytest
from scipy.special import j0, j1

import dualcell as dc

WIDTH, HEIGHT, OMEGA = 1.0, 0.4, 5.0
HOLLOW: dict[str, Any] = {
    "physics": "maxwell",
    "frequencies": [OMEGA / (2 * np.pi)],
    "accuracy": 1e-6,
    "geometry": {"box": [[0, 0], [WIDTH, HEIGHT]]},
    "boundaries": {"default": "pec"},
    "modes": {"count": 1},
}


@pytest.mark.parametrize("symmetry", [{}, {"x": "pmc", "y": "pec"}])
def test_fields_of_a_hollow_guide_carry_unit_power(symmetry: dict[str, str]) -> None:
    result = dc.modes(dc.Case.from_dict(HOLLOW | {"symmetry": symmetry}))
    beta = np.sqrt(OMEGA**2 - (np.pi / WIDTH) ** 2)
    assert result.modes["index"].item() == pytest.approx(beta / OMEGA, rel=1e-6)
    fields = pickle.loads(pickle.dumps(result)).fields.sel(mode=0)
    peak, phase = 2 * np.sqrt(OMEGA / (beta * WIDTH * HEIGHT)), np.pi * fields.x / WIDTH
    exact = {
        "Ey": peak * np.sin(phase),
        "Hx": -beta / OMEGA * peak * np.sin(phase),
        "Hz": -1j * np.pi / (WIDTH * OMEGA) * peak * np.cos(phase),
    }
    for name in fields.component.values:
        assert abs(fields.sel(component=name) - exact.get(name, 0)).max() < 1e-3 * peak


def test_modes_are_plotted() -> None:
    pytest.importorskip("matplotlib").use("agg")
    result = dc.modes(HOLLOW | {"frequencies": [0.7, 0.8], "accuracy": 1e-3})
    (curve,) = result.plot("modes").lines
    assert curve.get_xdata() == pytest.approx([1 / 0.7, 1 / 0.8])
    assert "Ey" in result.plot("fields").get_title()


def test_fields_about_an_axis_reach_the_axis() -> None:
    zero = 2.404825557695773
    case = HOLLOW | {"geometry": {"box": [[0, 0], [0.5, 1]]}, "modes": None, "revolve": {"m": 0}}
    result = dc.eigs(dc.Case.from_dict(case), 1)
    assert result.summary["eigenvalues"] == pytest.approx([zero**2], rel=1e-6)
    fields = result.mode_grid([0.2], np.linspace(0, 1.25, 6)).isel(mode=0, x=0)
    assert np.isnan(fields[-1]).all()
    inside = fields[:-1]
    assert abs(inside.sel(component="Ex") - j0(zero * inside.y)).max() < 1e-3
    assert abs(inside.sel(component="Hz") + 1j * j1(zero * inside.y)).max() < 1e-3


def test_a_simulation_for_modes_still_steps() -> None:
    case = {
        "physics": "acoustic",
        "geometry": {"box": [[0, 0], [1, 1]]},
        "mesh": {"size": 0.5},
        "initial": {"p": "cos(pi * x)"},
    }
    simulation = dc.Simulation(case, purpose="modes", backend="cpu")
    assert "dt_max" not in simulation.eigs(2).summary
    simulation.step(10)
    assert simulation.field([0, 0.5])[0] == pytest.approx(np.cos(np.pi * simulation.time), abs=1e-2)
