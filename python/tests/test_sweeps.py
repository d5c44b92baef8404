"""Sweeps as people write them: in pools of processes, after a fork, and in threads."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

import dualcell

PATIENCE = 120  # seconds, after which a worker counts as hung
DRUM = dualcell.Case(
    "maxwell-ez",
    degree=2,
    geometry=dualcell.Geometry([(0, 0), (1, 1)], shapes=[]),
    mesh=dualcell.Mesh(size=0.2),
    initial={"Ez": "sin(pi*x)*sin(pi*y)"},
    probes={"p": (0.5, 0.5)},
    time=dualcell.Time(0.5),
)
CASES = [DRUM.changed({"time.end": end}) for end in (0.5, 1)]
run_in_two_threads = partial(dualcell.run, threads=2)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_after_a_trial_run(method):
    expected = [run_in_two_threads(case) for case in CASES]
    with multiprocessing.get_context(method).Pool(1) as pool:
        results = pool.map_async(run_in_two_threads, CASES).get(PATIENCE)
    for found, wanted in zip(results, expected, strict=True):
        assert found.probes.equals(wanted.probes)
        with pytest.raises(LookupError, match="pickled"):
            found.at([0.5, 0.5])


def test_an_error_comes_back_from_a_worker():
    with ProcessPoolExecutor(1) as pool, pytest.raises(dualcell.CaseError, match="degree"):
        pool.submit(dualcell.run, DRUM.changed(degree=99)).result(PATIENCE)


def test_pickling_leaves_the_original_whole():
    with dualcell.Simulation(DRUM) as simulation:
        result = simulation.result()
        assert pickle.loads(pickle.dumps(result)).summary == result.summary
        assert result.field([0.5, 0.5])[0] == pytest.approx(1, abs=1e-2)
        with pytest.raises(TypeError, match="send the case"):
            pickle.dumps(simulation)


def modes_and_files(name):
    case = DRUM.changed(output=dualcell.Output(every=0.25, checkpoint=0.25))
    dualcell.run(case, output=name)
    files = [Path(name, file).read_bytes() for file in ("probes.csv", "checkpoint.h5")]
    return dualcell.eigs(case, count=3).summary["eigenvalues"], files


def test_threads_and_forks_at_once():
    """The threads are in HDF5, ARPACK and the mesher while workers are forked."""
    expected = modes_and_files("alone")
    fork = multiprocessing.get_context("fork")
    with ThreadPoolExecutor(3) as threads, fork.Pool(1, maxtasksperchild=1) as pool:
        forked = pool.map_async(modes_and_files, "abc", chunksize=1)
        found = list(threads.map(modes_and_files, "defghi", timeout=PATIENCE))
        assert found + forked.get(PATIENCE) == 9 * [expected]


def test_a_restart_needs_its_folder():
    with pytest.raises(dualcell.CaseError, match="no folder 'typo'"):
        dualcell.run(DRUM, restart="typo")
    Path("out").mkdir()
    with pytest.warns(dualcell.ResultWarning, match="no checkpoint"):
        dualcell.run(DRUM.changed({"output.checkpoint": 0.25}), restart="out")
    with pytest.raises(dualcell.CaseError, match="its own folder"):
        dualcell.run(DRUM, restart="out", output="other")
    assert dualcell.run(CASES[1], restart="out", output="out").probes.t[-1] == pytest.approx(1)
