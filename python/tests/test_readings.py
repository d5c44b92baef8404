"""The readings as arrays, and the examples that print them."""

import runpy

import numpy as np
import pytest

import dualcell as dc


def test_a_room_as_arrays(root, tmp_path):
    room = dc.Case.read(root / "cases/reverberation.yaml")
    room = room.changed(
        {"boundaries.default.absorption": {125: 0.6}}, frequencies=["88 Hz", "0.177 kHz"]
    )
    result = dc.run(room)
    assert result.t30.dims == ("probe", "frequency") and list(result.t30.frequency) == [125]
    assert ((result.t30 > 0.05) & (result.t30 < 0.5)).all()
    far = abs(result.impulse_response.sel(probe="far"))
    assert far.idxmax("t") > np.hypot(3, 1.8) / 343.2 - 2e-3
    assert result.plot("levels").get_xlabel() == "frequency [kHz]"
    assert result.plot("t30").lines and result.plot("impulse_response").lines
    result.save(tmp_path / "room.nc")
    assert dc.load(tmp_path / "room.nc").impulse_response.equals(result.impulse_response)


def test_lattices_and_beams_check_themselves():
    holes = dc.Disk((0, 0), 0.3, group="air", repeat=dc.Repeat([(1, 0), (0, 1)], without=[(0, 0)]))
    case = dc.Case("maxwell-hz", geometry=dc.Geometry([(-2, -2), (2, 2)], shapes=[holes]))
    assert dc.Case.from_yaml(case.to_yaml()).to_dict() == case.to_dict()
    for make in (
        lambda: dc.Repeat(3),
        lambda: dc.Beam(0),
        lambda: dc.Disk((0, 0), 1, repeat=holes.repeat),
    ):
        with pytest.raises(dc.CaseError):
            make()


def test_a_barrier_casts_a_shadow(root):
    loss = runpy.run_path(str(root / "examples/python/barrier.py"))["loss"]
    detour = np.hypot(3, 1.7) + 0.2 + np.hypot(4.8, 0.5) - np.hypot(8, 1.2)
    maekawa = 10 * np.log10(3 + 40 * detour * loss.frequency / 343.2)
    assert (loss > maekawa - 6).all()  # The ground makes four paths over it, for two without it.


def test_a_metalens_covers_a_turn(root, capsys):
    runpy.run_path(str(root / "examples/python/metalens_cell.py"))
    lines = capsys.readouterr().out.splitlines()
    phases = np.unwrap([float(line.split()[2].rstrip("°,")) for line in lines], period=360)
    assert len(lines) == 20 and (np.diff(phases) > 0).all() and np.ptp(phases) > 270
