"""The summary's `gradients` as one array."""

from typing import Any

import numpy as np
import xarray as xr

from dualcell._readings import spectrum


def of_s(entries: dict[str, Any], frequency: list[float]) -> xr.DataArray:
    keys = [key.split(",") for key in entries]
    outs, ins = (list(dict.fromkeys(key[k] for key in keys)) for k in (0, 1))
    values = np.full((len(frequency), len(outs), len(ins)), np.nan, complex)
    for (b, a), entry in zip(keys, entries.values(), strict=True):
        values[:, outs.index(b), ins.index(a)] = np.dot([1, 1j], [entry["re"], entry["im"]])
    coordinates = spectrum(frequency) | {"port_out": outs, "port_in": ins}
    return xr.DataArray(values, coordinates, ("frequency", "port_out", "port_in"))


def by_mode(rows: list[Any], axis: str, coordinates: dict[str, Any]) -> xr.DataArray:
    modes = {"mode": np.arange(len(rows))}
    return xr.DataArray(np.array(rows, float), modes | coordinates, ("mode", axis))


def of_constant(own: dict[str, Any], summary: dict[str, Any]) -> xr.DataArray:
    if "s" in own:
        return of_s(own["s"], summary["s"]["frequency"])
    if "modes" in own:
        return by_mode(own["modes"]["index"], "frequency", spectrum(summary["modes"]["frequency"]))
    rows = own.get("resonances") or [{"frequency": f} for f in own["frequencies"]]
    return by_mode([list(row.values()) for row in rows], "quantity", {"quantity": list(rows[0])})


def as_array(found: dict[str, Any], summary: dict[str, Any]) -> xr.DataArray:
    arrays = [of_constant(own, summary) for own in found.values()]
    return xr.concat(arrays, "constant").assign_coords(constant=list(found)).rename("gradient")
