"""Reads the records of refractiveindex.info, whose wavelengths are in µm."""

from collections.abc import Callable
from typing import Any

import numpy as np
import yaml

from dualcell._library import CaseError, Numbers
from dualcell._measurements import Series

MOST_COEFFICIENTS = 17
FORMULA_ROWS = 1000


def terms(term: Callable[..., Any], coefficients: Numbers, each: int = 2) -> Any:
    """The sum of a term over groups of coefficients, of which the first is a factor."""
    return sum(group[0] * term(*group[1:]) for group in coefficients.reshape(-1, each) if group[0])


def index_by_formula(number: int, c: Numbers, w: Numbers) -> Any:
    """n at the wavelengths w, by the database's formula of this number."""
    match number:
        case 1:  # Sellmeier
            return np.sqrt(1 + c[0] + terms(lambda pole: w**2 / (w**2 - pole**2), c[1:]))
        case 2:  # Sellmeier, with the poles squared already
            return np.sqrt(1 + c[0] + terms(lambda square: w**2 / (w**2 - square), c[1:]))
        case 3:  # a polynomial
            return np.sqrt(c[0] + terms(lambda power: w**power, c[1:]))
        case 4:  # two poles and a polynomial
            poles = terms(lambda power, pole, root: w**power / (w**2 - pole**root), c[1:9], 4)
            return np.sqrt(c[0] + poles + terms(lambda power: w**power, c[9:]))
        case 5:  # Cauchy
            return c[0] + terms(lambda power: w**power, c[1:])
        case 6:  # for gases
            return 1 + c[0] + terms(lambda pole: 1 / (pole - w**-2), c[1:])
        case 7:  # Herzberger
            pole = 1 / (w**2 - 0.028)
            return c[0] + c[1] * pole + c[2] * pole**2 + c[3] * w**2 + c[4] * w**4 + c[5] * w**6
        case 8:  # for (n² - 1) / (n² + 2)
            ratio = c[0] + c[1] * w**2 / (w**2 - c[2]) + c[3] * w**2
            return np.sqrt((1 + 2 * ratio) / (1 - ratio))
        case _:  # a pole and an absorption line
            line = terms(
                lambda centre, width: (w - centre) / ((w - centre) ** 2 + width), c[3:6], 3
            )
            return np.sqrt(c[0] + c[1] / (w**2 - c[2]) + line)


def numbers_in(text: Any, place: str) -> Numbers:
    try:
        return np.array(text if isinstance(text, list) else str(text).split(), float, ndmin=1)
    except (TypeError, ValueError):
        raise CaseError(f"{place}: '{text!s:.60}' is no row of numbers: mend it") from None


def formula_series(entry: dict[str, Any], number: int, place: str) -> list[Series]:
    ends = numbers_in(entry.get("wavelength_range", entry.get("range", "")), place)
    given = numbers_in(entry.get("coefficients", ""), place)
    if ends.shape != (2,) or not 0 < ends.min() <= ends.max() < np.inf:
        raise CaseError(f"{place}: a formula needs 'wavelength_range', with two wavelengths in µm")
    most = {7: 6, 8: 4, 9: 6}.get(number, MOST_COEFFICIENTS)
    if given.ndim > 1 or not given.size or given[most:].any():
        raise CaseError(f"{place}: formula {number} needs 'coefficients', with 1 to {most} numbers")
    wavelengths = np.geomspace(ends.min(), ends.max(), FORMULA_ROWS)
    coefficients = np.pad(given, (0, MOST_COEFFICIENTS))[:MOST_COEFFICIENTS]
    with np.errstate(all="ignore"):
        n = index_by_formula(number, coefficients, wavelengths) + 0 * wavelengths
    real = np.isfinite(n) & (n > 0)  # Some records' ranges reach into a pole.
    if real.mean() < 0.5:
        raise CaseError(f"{place}: formula {number} gives no real index: check its coefficients")
    return [Series("n", wavelengths[real], n[real], "µm", [place] * int(real.sum()))]


def table_series(entry: dict[str, Any], quantities: str, place: str) -> list[Series]:
    lines = [line for line in str(entry.get("data", "")).splitlines() if line.strip()]
    places = [f"{place}, row {row}" for row in range(1, len(lines) + 1)]
    rows = [numbers_in(line, where) for line, where in zip(lines, places, strict=True)]
    for row, where in zip(rows or [np.empty(0)], places or [place], strict=True):
        if len(row) != 1 + len(quantities):
            expected = ", ".join(["the wavelength", *quantities])
            raise CaseError(f"{where}: {len(row)} numbers, where {expected} are expected: mend it")
    wavelengths, *columns = np.array(rows).T
    return [
        Series(quantity, wavelengths, values, "µm", places)
        for quantity, values in zip(quantities, columns, strict=True)
    ]


def series_of_record(text: str, source: str) -> list[Series]:
    try:
        record = yaml.load(text, yaml.BaseLoader)
    except yaml.YAMLError as error:
        raise CaseError(f"{source}: this is not valid YAML: {error}") from None
    entries = record.get("DATA") if isinstance(record, dict) else None
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise CaseError(f"{source}: DATA must be a list of tables and formulas, each with a 'type'")
    series = []
    for count, entry in enumerate(entries, 1):
        place = f"{source}: entry {count} of DATA"
        match str(entry.get("type")).lower().split():
            case ["tabulated", "n" | "k" | "nk" as quantities]:
                series += table_series(entry, quantities, place)
            case ["formula", number] if number in set("123456789"):
                series += formula_series(entry, int(number), place)
            case _:
                raise CaseError(
                    f"{place} has the type '{entry.get('type')!s:.60}', which is no linear index: "
                    "use a record of the type 'tabulated nk', 'tabulated n' or 'formula 1' to 9"
                )
    return series
