"""Fits passive poles to measured n and k."""

import os
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dualcell._library import CaseError, Numbers, ResultWarning, extra
from dualcell.materials import Material, Pole, Weight
from dualcell.tables import read_nk


@dataclass
class PoleFit:
    """The errors are those of n + ik, relative to its size: the root mean square and the worst."""

    material: Material
    error: float
    worst_error: float


def permittivity(values: Numbers, f: Numbers) -> Any:
    """`values` is the base, and then a, f0 and γ of each term a / (f0² - f² - ifγ)."""
    a, f0, damping = values[1:].reshape(-1, 3).T[:, :, None]
    return values[0] + np.sum(a / (f0**2 - f**2 - 1j * f * damping), axis=0)


def add_pole(values: Numbers, f: Numbers, index: Any) -> Numbers:
    """Tries a pole at several places. Bounds keep the fit passive, with a base of 1 or more."""

    def misfit(trial: Numbers) -> Any:
        relative = (permittivity(trial, f) / index**2 - 1) / 2
        return np.concatenate([relative.real, relative.imag])

    solve = extra("scipy.optimize", "fit").least_squares
    bounds = ([1] + [0] * (len(values) + 2), np.inf)
    size = float(np.median(abs(index) ** 2))
    starts = [[size, 0.01, 0.1], [size / 30, 0.01, 0.1]]
    starts += [[0.3 * f0**2, f0, 0.2 * f0] for f0 in (*np.geomspace(f.min(), f.max(), 4), 3)]
    trials = [
        solve(misfit, np.concatenate([values, start]), bounds=bounds, x_scale="jac", max_nfev=200)
        for start in starts
    ]
    return np.asarray(min(trials, key=lambda trial: trial.cost).x)


def weight_of(values: Numbers, scale: float) -> Weight:
    drude, lorentz = [], []
    for a, f0, damping in values[1:].reshape(-1, 3).tolist():
        if f0 < 1e-4:
            drude.append(Pole(1.0, a**0.5 * scale, damping * scale))
        else:
            lorentz.append(Pole(a / f0**2, f0 * scale, damping * scale))
    return Weight(float(values[0]), drude=drude or None, lorentz=lorentz or None)


def fit_poles(
    table: str | os.PathLike[str] | tuple[ArrayLike, ArrayLike, ArrayLike],
    between: tuple[float, float] = (0, np.inf),
    *,
    tolerance: float = 1e-2,
    most_poles: int = 5,
) -> PoleFit:
    """Adds poles until the error is within `tolerance`, for the wavelengths `between` two.

    `table` is a file or (wavelengths, n, k). The case must have the table's unit of length.
    """
    columns = read_nk(table) if isinstance(table, str | os.PathLike) else table
    wavelengths, n, k = (np.asarray(column, float) for column in columns)
    chosen = (min(between) <= wavelengths) & (wavelengths <= max(between))
    wavelengths, index = wavelengths[chosen], (n + 1j * k)[chosen]
    if len(index) < 2 or not np.all((wavelengths > 0) & (index.imag >= 0) & (abs(index) > 0)):
        raise CaseError(f"a fit needs two rows or more in {between}, with k ≥ 0 and n + ik ≠ 0")
    scale = 1 / float(wavelengths.min())
    f = 1 / (wavelengths * scale)
    values = np.array([max(1, np.mean(index**2).real)])
    while True:
        errors = abs(np.sqrt(permittivity(values, f) + 0j) / index - 1)
        error = float(np.sqrt(np.mean(errors**2)))
        if error <= tolerance or len(values) > 3 * most_poles:
            break
        values = add_pole(values, f, index)
    if error > tolerance:
        doubt = f"the fit is off by {error:.2g}: narrow `between`, or raise `most_poles`"
        warnings.warn(doubt, ResultWarning, stacklevel=2)
    return PoleFit(Material(epsilon=weight_of(values, scale)), error, float(errors.max()))
