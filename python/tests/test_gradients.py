import runpy

import numpy as np
import pytest
from scipy.optimize import minimize

import dualcell

SLAB = dualcell.Case().changed(
    physics="acoustic",
    frequencies=[0.4],
    constants={"depth": 0.55},
    geometry={
        "box": [[-1, 0], [2, 0.3]],
        "shapes": [{"group": "slab", "rectangle": [[0, -1], ["depth", 1]]}],
    },
    materials={"slab": {"density": 4, "compressibility": 1}},
    boundaries={"left": "pml", "right": "pml"},
    ports={"a": {"line": [[-0.5, 0], [-0.5, 0.3]], "into": "+x"}},
    gradients=["depth"],
)


def test_an_optimiser_finds_the_half_wave_and_goes_on_from_its_journal(tmp_path, monkeypatch):
    def search():
        objective = dualcell.Objective(SLAB, lambda s: (abs(s) ** 2).sum(), tmp_path / "journal")
        keys = {"method": "L-BFGS-B", "bounds": [(0.5, 0.8)], "tol": 1e-5}
        return minimize(objective, objective.start, jac=True, **keys).x, objective.history

    found, history = search()
    np.testing.assert_allclose(found, 1 / (2 * 2 * 0.4), atol=1e-3)
    monkeypatch.delattr("dualcell.objective.run")
    assert search()[1] == history


def test_those_of_modes_are_arrays_too():
    box = dualcell.Case().changed(
        physics="acoustic",
        frequencies=[0.6],
        constants={"a": 1, "b": 0.7},
        geometry={"box": [[0, 0], ["a", "b"]]},
        gradients=["a", "b"],
    )
    slopes = dualcell.eigs(box, count=3).gradients.sel(quantity="frequency", mode=[1, 2])
    np.testing.assert_allclose(slopes, [[-0.5, 0], [0, -0.5 / 0.7**2]], atol=1e-3)
    guide = dualcell.modes(
        box.changed(physics="maxwell", boundaries={"default": "pec"}, modes={"count": 1})
    )
    slope = guide.gradients.sel(constant="a", mode=0, frequency=0.6)
    np.testing.assert_allclose(slope * guide.modes["index"].item(), 0.25 / 0.6**2, rtol=1e-3)


def test_a_result_without_gradients():
    with pytest.raises(LookupError, match="gradients"):
        _ = dualcell.run(SLAB.changed(gradients=None)).gradients


def test_the_example_of_a_muffler(root):
    found = runpy.run_path(str(root / "examples/python/tuned_muffler.py"))
    assert found["best"].fun < found["objective"].history[0]["value"] - 10
