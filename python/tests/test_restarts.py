"""A restart knows a program's functions by their values."""

import math

import pytest

import dualcell as dc

pytestmark = pytest.mark.filterwarnings("ignore:.*no checkpoint.h5")


def case(**sizes):
    def size(name):
        return sizes.get(name, 1)

    return {
        "physics": "maxwell-ez",
        "geometry": {"box": [[-1, -1], [1, 1]], "shapes": []},
        "mesh": {"size": 0.5},
        "degree": 3,
        "materials": {"default": {"epsilon": lambda x, y: 2 + size("material") * x * x}},
        "initial": {"Ez": lambda x, y: size("initial") * (1 - x * x) * (1 - y * y)},
        "sources": [
            {
                "field": "Ez",
                "point": [0, 0],
                "signal": lambda t: size("signal") * math.exp(-((t - 3) ** 2)) * math.sin(4 * t),
            },
            {
                "field": "Ez",
                "line": [[-0.5, -1], [-0.5, 1]],
                "profile": lambda x, y: math.exp(-size("profile") * (x * x + y * y)),
                "signal": "sin(t)^4",
            },
        ],
        "probes": {"p": [0.6, 0.1]},
        "time": {"end": sizes.get("end", 4), "step": 0.01},
        "output": {"checkpoint": 2},
    }


@pytest.mark.parametrize("name", ["material", "initial", "signal", "profile"])
def test_changed_function_is_refused(tmp_path, name):
    dc.run(case(), restart=tmp_path)
    with pytest.raises(dc.CaseError, match="from another case: the function at"):
        dc.run(case(**{name: 1.001}), restart=tmp_path)


def test_same_functions_go_on(tmp_path):
    dc.run(case(), restart=tmp_path)
    result = dc.run(case(end=6), restart=tmp_path).summary
    assert result["first_step"] == 400
    assert result["probes"] == dc.run(case(end=6)).summary["probes"]
