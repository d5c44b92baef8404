"""S-parameters for SAX."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from dualcell._library import CaseError, Numbers

ROUNDING = 1e-6  # SAX may hold a wavelength in single precision.


def interpolated(frequency: Numbers, values: NDArray[Any], wanted: Numbers) -> Any:
    """Linearly, once the mean delay is taken out, which would else shrink S between its samples."""
    if len(frequency) == 1:
        return np.full(wanted.shape, values[0])
    turns = values[1:] * values[:-1].conj()
    delay = np.sum(abs(turns) * np.angle(turns) / np.diff(frequency)) / (np.sum(abs(turns)) or 1)
    slow = np.interp(wanted, frequency, values * np.exp(-1j * delay * frequency))
    return slow * np.exp(1j * delay * wanted)


def as_sax(s: xr.DataArray, wavelengths: ArrayLike | None) -> dict[tuple[str, str], Any]:
    frequency = s.frequency.values
    wanted = frequency if wavelengths is None else 1 / np.asarray(wavelengths, float)
    is_inside = (frequency[0] * (1 - ROUNDING) <= wanted) & (
        wanted <= frequency[-1] * (1 + ROUNDING)
    )
    if not np.all(is_inside):
        raise CaseError(
            f"this S is known at wavelengths from {1 / frequency[-1]:g} to {1 / frequency[0]:g}: "
            "ask within them, or run a wider band"
        )
    modes = s.port_out.values.tolist()
    has_orders = any("@" in mode for mode in modes)  # Then SAX wants one in every name.
    names = [f"{mode}@1" if has_orders and "@" not in mode else mode for mode in modes]
    return {
        (source, out): interpolated(frequency, s.values[:, row, column], wanted)
        for row, out in enumerate(names)
        for column, source in enumerate(names)
    }
