import numpy as np
import pytest

import dualcell

DUCT = {
    "physics": "acoustic",
    "frequencies": [0.9, 1.0],
    "geometry": {"box": [[0, 0], [1, 0.2]], "shapes": []},
    "boundaries": {"left": "pml", "right": "pml"},
    "sources": [{"field": "p", "line": [[0.2, 0], [0.2, 0.2]], "signal": "pulse"}],
    "fluxes": {"out": {"line": [[0.8, 0], [0.8, 0.2]], "direction": "+x"}},
}


def test_a_simulation_chooses_when_it_is_run():
    swept = dualcell.run(DUCT)
    assert swept.summary["solver"] == "frequency"
    with dualcell.Simulation(DUCT) as simulation:
        assert simulation.dt > 0
        assert simulation.run().summary["fluxes"] == swept.summary["fluxes"]
    stepped = dualcell.run(DUCT | {"solver": "time"})
    np.testing.assert_allclose(swept.fluxes, stepped.fluxes, rtol=1e-3)


@pytest.mark.parametrize("purpose", ["run", "solve", "modes"])
def test_a_simulation_that_the_user_steps(purpose):
    with dualcell.Simulation(DUCT, purpose=purpose) as simulation:
        simulation.step(3)
        assert simulation.result().summary["solver"] == "time"
        assert simulation.time > 0


def test_there_is_no_field_in_time():
    with pytest.raises(dualcell.CaseError, match="solver: time"):
        dualcell.run(DUCT).field([0.5, 0.1])
    with pytest.raises(dualcell.CaseError, match="solver: time"):
        dualcell.Simulation(DUCT | {"solver": "frequency"}).step()
