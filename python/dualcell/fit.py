"""Fits passive poles to measured n and k."""

import math
import os
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dualcell._headings import METRES, unit_of_length
from dualcell._library import CaseError, Numbers, ResultWarning, extra
from dualcell._measurements import Series, Table, extinction_at, table_of
from dualcell._poles import Model, Targets, evened, refined, with_another_pole
from dualcell.materials import Material, Pole, Weight
from dualcell.tables import read_table

ROUNDING = 1e-3  # A table in eV misses a round wavelength by about this share.
MOST_ROWS, GUIDES = 200, 160  # The rows that are fitted, and the points between sparse ones.
WEAKEST_K = 1e-8  # It takes 0.005 dB from each centimetre, at 1 µm.
DEPTH_OF_K = 1e-4  # Below this share of its peak in the band, k only has to stay that small.
WORST_INDEX, MEAN_K, WORST_K = 4, 1.8, 2.5  # The misfits at which a fit is done.
PATIENCE, GAIN = 5, 0.99  # The fit ends once so many more poles do not cut its cost to this share.


@dataclass
class PoleFit:
    """The errors at the table's rows in the band, as the root mean square and the worst.

    `error` is that of n + ik, and `absorption_error` that of k, each relative to its size.
    """

    material: Material
    error: float
    worst_error: float
    absorption_error: float = 0
    worst_absorption_error: float = 0


def table_from(source: Any) -> Table:
    if isinstance(source, Table):
        return source
    if isinstance(source, str | os.PathLike):
        return read_table(source)
    try:
        wavelengths, n, k = np.broadcast_arrays(*(np.asarray(c, float).ravel() for c in source))
    except (TypeError, ValueError):
        raise CaseError("give a file, or three real arrays of one length: (wl, n, k)") from None
    places = [f"row {row}" for row in range(len(n))]
    series = [Series(name, wavelengths, v, None, places) for name, v in (("n", n), ("k", k))]
    return table_of(series if places else [], "the table")


def as_table(source: Any, unit: str | None) -> Table:
    table = table_from(source)
    if unit is None:
        return table
    known = unit_of_length(unit)
    if known is None:
        raise CaseError(f"'{unit}' is no known length: give one of {', '.join(METRES)}")
    return table.in_unit(known)


def band_in(table: Table, between: tuple[float, float]) -> tuple[float, float]:
    """The ends of the band, of which 0 and infinity stand for the table's."""
    first, last = table[0][[0, -1]].tolist()
    low, high = min(between) or first, last if max(between) == math.inf else max(between)
    if not first * (1 - ROUNDING) <= low <= high <= last * (1 + ROUNDING):
        unit = f" {table.unit}" if table.unit else ""
        raise CaseError(
            f"the band from {low:g} to {high:g} goes beyond the table, which has n and k from "
            f"{first:g} to {last:g}{unit}: narrow `between`, and give it in the table's unit"
        )
    return max(first, min(low, last)), min(last, max(high, first))


def rows_for(table: Table, low: float, high: float) -> tuple[Numbers, Any]:
    """The wavelengths and n + ik in the band, and at the next row beyond each end."""
    wavelengths, n, k = table
    rows = slice(
        np.searchsorted(wavelengths, low, "right") - 1, np.searchsorted(wavelengths, high) + 1
    )
    wavelengths, index = wavelengths[rows], (n + 1j * k)[rows]
    for wavelength, fault in table.faults.items():
        if wavelengths[0] <= wavelength <= wavelengths[-1]:
            raise CaseError(f"{fault}, or keep `between` clear of {wavelength:g}")
    if not index.all():
        raise CaseError(f"n and k are both 0 at {wavelengths[index == 0][0]:g}: remove that row")
    return wavelengths, index


def interpolated(table: Table, wanted: Numbers) -> tuple[Any, Any]:
    """n + ik by smooth curves and by straight lines. Their difference is the doubt in either."""
    wavelengths, n, k = table
    straight = np.interp(wanted, wavelengths, n + 1j * k)
    if len(n) == 1:
        return straight, straight
    curve = extra("scipy.interpolate", "fit").PchipInterpolator(np.log(wavelengths), n)
    return curve(np.log(wanted)) + 1j * extinction_at(wanted, wavelengths, k), straight


def targets_for(
    table: Table, wavelengths: Numbers, shortest: float, tolerance: float, absorption: float
) -> Targets:
    """The rows themselves, and guides that keep the fit near the curve between them."""
    index, straight = interpolated(table, wavelengths)
    k = index.imag
    rounded_away = k[k > 0].min() if k.any() and not k.all() else 0  # A 0 is only below the least.
    floor = max(WEAKEST_K, DEPTH_OF_K * k.max(), min(rounded_away, k.max() / 30))
    doubt_in_k = abs(np.log((straight.imag + floor) / (k + floor)))
    index_error = tolerance * abs(index) + 2 * abs(straight - index)
    return Targets(shortest / wavelengths, index, index_error, absorption + doubt_in_k, floor)


def search(targets: Targets, is_row: Any, most_poles: int) -> Model:
    """The model of the fewest poles that meets the targets, or else the last that gained much."""
    constant = Model(max(1.0, float(np.mean(targets.index**2).real)), np.empty((0, 3)))
    model = best = refined(constant, targets, 10)
    least = math.inf
    while True:
        n, k, absorption = abs(targets.misfits(model.index_at(targets.f)))
        index = np.hypot(n, k)
        excess = max(root_mean_square(index[is_row]), root_mean_square(index), 1)
        holds_index = excess == 1 and index.max() <= WORST_INDEX
        if holds_index and root_mean_square(absorption) <= MEAN_K and absorption.max() <= WORST_K:
            return model
        shortfall = excess**2 * (1 + root_mean_square(absorption))
        if shortfall < GAIN ** (len(model.poles) - len(best.poles)) * least:
            best, least = model, shortfall
        if len(model.poles) >= min(most_poles, len(best.poles) + PATIENCE):
            return evened(best, targets)
        model = with_another_pole(model, targets)


def root_mean_square(values: Numbers) -> float:
    return float(np.sqrt(np.mean(values**2)))


def weight_of(model: Model, lowest: float, scale: float) -> Weight:
    """`lowest` is the band's lowest frequency, and `scale` the model's unit of frequency."""
    drude, lorentz = [], []
    for a, f0, damping in model.poles.tolist():
        if f0 < 1e-4 * lowest:
            drude.append(Pole(1.0, a**0.5 * scale, damping * scale))
        else:
            lorentz.append(Pole(a / f0**2, f0 * scale, damping * scale))
    return Weight(model.base, drude=drude or None, lorentz=lorentz or None)


def fit_poles(
    table: str | os.PathLike[str] | tuple[ArrayLike, ArrayLike, ArrayLike],
    between: tuple[float, float] = (0, math.inf),
    *,
    tolerance: float = 1e-2,
    absorption_tolerance: float = 0.2,
    most_poles: int = 25,
    unit: str | None = None,
) -> PoleFit:
    """Adds poles until both errors are within their tolerances, for wavelengths `between` two.

    `table` is a file or (wavelengths, n, k). `between` and the material are in `unit`, which by
    default is the table's. A case with a unit converts a material that has one.
    """
    if not (tolerance > 0 and absorption_tolerance > 0 and len(between) == 2):
        raise CaseError("give positive tolerances, and `between` as (shortest, longest)")
    measured = as_table(table, unit)
    low, high = band_in(measured, between)
    near, _ = rows_for(measured, low, high)
    rows = np.unique(np.clip(near, low, high))
    guides = np.geomspace(low / (1 + 1e-6), high * (1 + 1e-6), GUIDES)
    fitted = rows[np.linspace(0, len(rows) - 1, min(len(rows), MOST_ROWS)).round().astype(int)]
    wavelengths = np.union1d(fitted, guides)[::-1]
    targets = targets_for(measured, wavelengths, low, tolerance, absorption_tolerance / 2)
    model = search(targets, np.isin(wavelengths, rows), most_poles)

    found, index = model.index_at(low / rows), interpolated(measured, rows)[0]
    errors = abs(found / index - 1)
    absorption = abs(found.imag - index.imag) / (index.imag + targets.floor)
    weight = weight_of(model, low / high, 1 / low)
    weight.unit, weight.range = measured.unit, measured[0][[0, -1]].tolist()
    fit = PoleFit(
        Material(epsilon=weight),
        root_mean_square(errors),
        float(errors.max()),
        root_mean_square(absorption),
        float(absorption.max()),
    )
    if fit.error > tolerance or fit.absorption_error > absorption_tolerance:
        doubt = f"the fit is off by {fit.error:.2g} of n + ik and {fit.absorption_error:.2g} of k"
        more = ", or raise `most_poles`" if len(model.poles) >= most_poles else ""
        warnings.warn(f"{doubt}: narrow `between`{more}", ResultWarning, stacklevel=2)
    return fit
