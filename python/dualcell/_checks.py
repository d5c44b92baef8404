"""Checks of a part of a case, where it is made. A text is a formula, which the library checks."""

import math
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


def is_point(value: Any) -> bool:
    is_pair = isinstance(value, list) and len(value) == 2
    return is_pair and all(isinstance(each, str) or is_number(each) for each in value)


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
