"""Measured n and k, whatever file they came from."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from dualcell._headings import METRES
from dualcell._library import CaseError, Numbers

NOISE = 0.02  # A k that is negative by less than this share of n counts as zero.
OVERLAP = 0.2  # Rows of one wavelength are averaged if they agree to this share of |n + ik|.


class Series(NamedTuple):
    """The values of "n" or "k", by wavelengths in `unit`. A place is FILE:LINE."""

    quantity: str
    wavelengths: Numbers
    values: Numbers
    unit: str | None
    places: Sequence[str]


class Table(tuple[Numbers, Numbers, Numbers]):
    """Ascending wavelengths, n and k. `unit` is the wavelengths' unit, if the file states one.

    `faults` has a message for each wavelength whose rows cannot be believed.
    """

    unit: str | None
    faults: dict[float, str]

    def __new__(
        cls, columns: Any, unit: str | None = None, faults: dict[float, str] | None = None
    ) -> "Table":
        table = super().__new__(cls, columns)
        table.unit, table.faults = unit, faults or {}
        return table

    def in_unit(self, unit: str) -> "Table":
        """A table that states no unit is taken to be in this one."""
        ratio = METRES[self.unit or unit] / METRES[unit]
        faults = {ratio * wavelength: fault for wavelength, fault in self.faults.items()}
        return Table((ratio * self[0], self[1], self[2]), unit, faults)


def extinction_at(wanted: Numbers, wavelengths: Numbers, k: Numbers) -> Numbers:
    """Between two positive rows k is taken to be exponential, as it is at an absorption edge."""
    linear = np.interp(wanted, wavelengths, k)
    with np.errstate(divide="ignore", invalid="ignore"):
        exponential = np.exp(np.interp(wanted, wavelengths, np.log(k)))
    return np.where((exponential > 0) & ~np.isin(wanted, wavelengths), exponential, linear)


class Rows:
    """All the series of one quantity, with one mean value for each wavelength."""

    def __init__(self, series: Sequence[Series], unit: str | None) -> None:
        ratios = [METRES[each.unit] / METRES[unit] if each.unit and unit else 1 for each in series]
        parts = [ratio * each.wavelengths for ratio, each in zip(ratios, series, strict=True)]
        self.quantity = series[0].quantity
        self.places = [place for each in series for place in each.places]
        self.values = np.concatenate([each.values for each in series])
        self.wavelengths, self.slots = np.unique(np.concatenate(parts), return_inverse=True)
        self.means = np.bincount(self.slots, self.values) / np.bincount(self.slots)

    def faults(self, size: Numbers) -> dict[float, str]:
        """`size` is |n + ik| at each wavelength."""
        apart = abs(self.values - self.means[self.slots]) > OVERLAP / 2 * size[self.slots]
        negative = self.values < (-NOISE * size[self.slots] if self.quantity == "k" else 0)
        faults = {}
        for row in np.flatnonzero(apart | negative):
            cause = "negative" if negative[row] else "far from another row's for this wavelength"
            faults[float(self.wavelengths[self.slots[row]])] = (
                f"{self.places[row]}: {self.quantity} = {self.values[row]:g} is {cause}: "
                "mend or remove the row"
            )
        return faults

    def check_whole(self) -> None:
        """Refuses what is wrong with the table itself, and not with some of its rows."""
        differing = np.flatnonzero(~np.isclose(self.values, self.means[self.slots], atol=0))
        if len(np.unique(self.slots[differing])) > max(1, 0.9 * len(self.wavelengths)):
            raise CaseError(
                f"{self.places[differing[-1]]}: every wavelength has a second {self.quantity}: "
                "keep one set of rows, or head each block"
            )
        if self.values.max() <= 0 and np.mean(self.values < 0) > 0.5:
            raise CaseError(
                f"{self.places[int(self.values.argmin())]}: {self.quantity} is negative "
                "throughout. A loss has a positive k, as in n + ik: change the column's sign"
            )


def table_of(series: Sequence[Series], source: str) -> Table:
    """Joins series, over the wavelengths at which both n and k are known."""
    for each in series:
        sound = (each.wavelengths > 0) & np.isfinite(each.wavelengths) & np.isfinite(each.values)
        if not sound.all():
            place = each.places[int(sound.argmin())]
            raise CaseError(f"{place}: the wavelength must be positive, and every number finite")
    unit = next((each.unit for each in series if each.unit), None)
    of_n, of_k = ([each for each in series if each.quantity == name] for name in "nk")
    if not of_n:
        raise CaseError(f"{source}: there are no values of n, and k alone makes no material")
    n = Rows(of_n, unit)
    k = Rows(of_k or [s._replace(quantity="k", values=0 * s.values) for s in of_n], unit)
    faults: dict[float, str] = {}
    for rows in n, k:
        rows.check_whole()
        parts = (np.interp(rows.wavelengths, part.wavelengths, part.means) for part in (n, k))
        faults |= rows.faults(np.hypot(*parts))
    low, high = max(n.wavelengths[0], k.wavelengths[0]), min(n.wavelengths[-1], k.wavelengths[-1])
    if low > high:
        raise CaseError(f"{source}: n and k have no wavelengths in common: check their units")
    wavelengths = np.union1d(n.wavelengths, k.wavelengths)
    wavelengths = wavelengths[(low <= wavelengths) & (wavelengths <= high)]
    index = np.interp(wavelengths, n.wavelengths, n.means)
    extinction = extinction_at(wavelengths, k.wavelengths, np.maximum(k.means, 0))
    return Table((wavelengths, index, extinction), unit, faults)
