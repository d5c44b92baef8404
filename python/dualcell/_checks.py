"""Checks of a part of a case, where it is made. A text is a formula, which the library checks."""

import math
import operator
from typing import Any

from dualcell._library import CaseError
from dualcell._records import plain


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def refusal(part: Any, key: str, wanted: str) -> CaseError:
    found = repr(plain(getattr(part, key)))
    return CaseError(f"the '{key}' of a {type(part).__name__} is {found:.80}: give {wanted}")


def check_positive(part: Any, *keys: str) -> None:
    for key in keys:
        value = plain(getattr(part, key))
        if not (isinstance(value, str) or (is_number(value) and value > 0)):
            raise refusal(part, key, "a positive number")


def is_point(value: Any, dimensions: int = 2) -> bool:
    is_list = isinstance(value, list) and len(value) == dimensions
    return is_list and all(isinstance(each, str) or is_number(each) for each in value)


def check_point(part: Any, key: str) -> None:
    if not is_point(plain(getattr(part, key))):
        raise refusal(part, key, "a point (x, y)")


def checked_points(part: Any, key: str, least: int, most: float = math.inf) -> list[Any]:
    points = plain(getattr(part, key))
    if not (isinstance(points, list) and len(points) <= most and all(map(is_point, points))):
        raise refusal(part, key, f"{least if least == most else 'a list of'} points (x, y)")
    if len(set(map(tuple, points))) < least:
        raise refusal(part, key, f"{'' if least == most else 'at least '}{least} different points")
    return points


def check_heights(part: Any) -> None:
    if part.z is not None and not is_point(plain(part.z)):
        raise refusal(part, "z", "the lowest and the highest z, as in (0, 0.22)")


def check_box(part: Any) -> None:
    corners = plain(part.box)
    is_pair = isinstance(corners, list) and len(corners) == 2
    if not (is_pair and any(isinstance(each, list) and len(each) == 3 for each in corners)):
        check_corners(part, "box")
    elif not all(is_point(each, 3) for each in corners) or any(map(operator.eq, *corners)):
        raise refusal(part, "box", "two opposite corners (x, y, z), which enclose a volume")


def check_corners(part: Any, key: str) -> None:
    if any(a == b for a, b in zip(*checked_points(part, key, 2, 2), strict=True)):
        raise refusal(part, key, "two opposite corners, which enclose an area")


def check_one_of(part: Any, *keys: str) -> None:
    given = [key for key in keys if getattr(part, key) is not None]
    if len(given) != 1:
        raise CaseError(
            f"this {type(part).__name__} has {' and '.join(given) or 'none'}: "
            f"give exactly one of {', '.join(keys)}"
        )
