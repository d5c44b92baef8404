"""Shapes and ports check themselves where they are made."""

import math

import numpy as np
import pytest

from dualcell import Case, CaseError, Disk, Geometry, Path, Polygon, Port, Rectangle, Ring, Shape

SQUARE = [(0, 0), (1, 1)]


def test_a_form_with_a_name_is_a_shape():
    triangle = np.array([(0, 0), (1, 0), (0, 1)])
    forms = [
        Disk((0, "r"), np.float32(2), group="a"),
        Ring((0, 0), "r", 3, hole="b"),
        Rectangle(SQUARE, group="a"),
        Polygon(triangle, group="a"),
        Path(SQUARE, 0.5, bend=0, group="a"),
    ]
    shapes = [
        Shape("a", disk=Disk((0, "r"), 2)),
        Shape(hole="b", ring=Ring((0, 0), "r", 3)),
        Shape("a", rectangle=SQUARE),
        Shape("a", polygon=triangle),
        Shape("a", path=Path(SQUARE, 0.5, 0)),
    ]
    first, second = (Case(geometry=Geometry(SQUARE, shapes=each)) for each in (forms, shapes))
    assert first.to_dict() == second.to_dict()
    assert Case.from_yaml(first.to_yaml()) == second.changed()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Disk((0, 0), -1), "'radius' of a Disk is -1"),
        (lambda: Disk((0, math.nan), 1), "'centre'"),
        (lambda: Disk((0, 0), 1, group="a", hole="b"), "group and hole"),
        (lambda: Ring((0, 0), 1, 3), "twice the radius"),
        (lambda: Rectangle([(0, 0), (0, 1)]), "opposite corners"),
        (lambda: Polygon([(0, 0), (1, 1), (0, 0)]), "at least 3 different"),
        (lambda: Path(SQUARE, 1, 0.2), "half the width"),
        (lambda: Shape("a"), "has none"),
        (lambda: Shape("a", disk=Disk((0, 0), 1), rectangle=SQUARE), "disk and rectangle"),
        (lambda: Shape("a", disk=Ring((0, 0), 1, 1)), "give a Disk"),
        (lambda: Geometry(SQUARE, shapes=[Disk((0, 0), 1)]), "one of group, hole"),
        (lambda: Shape.from_dict({"group": "a", "disk": {"radius": 1}}), "needs 'centre'"),
        (lambda: Port("+x"), "one of line, curve"),
        (lambda: Port("+x", [(0, 0), (0, 0)]), "2 different points"),
        (lambda: Port((1, 0), SQUARE), r"\+x, -x"),
        (lambda: Port("+x", SQUARE, modes=0), "'modes'"),
    ],
)
def test_refusals(make, cause):
    with pytest.raises(CaseError, match=cause):
        make()
