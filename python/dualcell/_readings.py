"""Results over the band as arrays. A null in the summary becomes NaN."""

from collections.abc import Collection
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray


def spectrum(frequency: ArrayLike) -> dict[str, Any]:
    values = np.asarray(frequency, float)
    with np.errstate(divide="ignore"):
        return {"frequency": values, "wavelength": ("frequency", 1 / values)}


def complex_list(entry: dict[str, Any]) -> NDArray[Any]:
    return np.asarray(np.array(entry["re"], float) + 1j * np.array(entry["im"], float))


def by_frequency(found: dict[str, Any], but: Collection[str] = ()) -> xr.Dataset:
    names = [key for key in found if key != "frequency" and key not in but]
    columns = {name: ("frequency", np.array(found[name], float)) for name in names}
    return xr.Dataset(columns, spectrum(found["frequency"]))


def by_probe(rows: dict[str, Any], axis: dict[str, Any], name: str) -> xr.DataArray:
    coordinates = {"probe": list(rows)} | axis
    return xr.DataArray(np.array(list(rows.values()), float), coordinates, list(coordinates), name)


def probe_spectra(found: dict[str, Any], components: list[str]) -> xr.DataArray:
    probes = list(dict.fromkeys(key.rpartition(".")[0] for key in found if key != "frequency"))
    values = [[complex_list(found[f"{probe}.{c}"]) for c in components] for probe in probes]
    coordinates = {"probe": probes, "component": components} | spectrum(found["frequency"])
    return xr.DataArray(values, coordinates, ("probe", "component", "frequency"), "field")


def orders(found: dict[str, Any]) -> xr.DataArray:
    """An order that does not travel is 0. A side that has no orders is left out."""
    rows = found["orders"]
    numbers = np.array([row["order"] for row in rows] or np.zeros((0, 1)), int)
    names = ["order"] if numbers.shape[1] == 1 else ["m", "n"]
    axes: dict[str, Any] = {"side": list(dict.fromkeys(row["side"] for row in rows))}
    axes |= {name: np.unique(own) for name, own in zip(names, numbers.T, strict=True)}
    if any("cross" in row for row in rows):
        axes["polarisation"] = ["co", "cross"]
    values = np.zeros((*map(len, axes.values()), len(found["frequency"])), complex)
    array = xr.DataArray(values, axes | spectrum(found["frequency"]), [*axes, "frequency"])
    for row, own in zip(rows, numbers, strict=True):
        waves = [complex_list(row), complex_list(row["cross"])] if "cross" in row else None
        array.loc[(row["side"], *own)] = waves or complex_list(row)
    return array.rename("amplitude")
