"""Arrays and a summary in one netCDF file.

Each array's coordinates take its name as a prefix, as in `s_frequency`. NetCDF has no complex
numbers, so such an array gets a last axis `part`, of its real and imaginary parts.
"""

import json
import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dualcell._library import CaseError, extra

SUMMARY = "dualcell_summary"


def write(path: Path, summary: dict[str, Any], arrays: dict[str, xr.DataArray]) -> None:
    """An earlier file stays whole until the new one is."""
    extra("scipy.io", "netcdf")
    dataset = xr.Dataset(attrs={SUMMARY: json.dumps(summary)})
    for name, array in arrays.items():
        stored = array.rename({key: f"{name}_{key}" for key in array.coords})
        if np.iscomplexobj(stored):
            stored = xr.concat([stored.real, stored.imag], "part").transpose(..., "part")
        dataset[name] = stored.assign_attrs(long_name=array.name)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        dataset.to_netcdf(Path(folder, "new"), engine="scipy")
        os.replace(Path(folder, "new"), path)


def read(path: Path) -> tuple[dict[str, Any], dict[str, xr.DataArray]]:
    extra("scipy.io", "netcdf")
    try:
        dataset = xr.load_dataset(path, engine="scipy")
        summary = json.loads(dataset.attrs[SUMMARY])
    except OSError as error:
        raise CaseError(f"{path}: {error.strerror}: check the path") from None
    except (IndexError, KeyError, TypeError, ValueError):
        raise CaseError(f"{path}: this is no whole result: give a file of Result.save") from None
    arrays = {}
    for name, stored in dataset.items():
        array = stored.isel(part=0) + 1j * stored.isel(part=1) if "part" in stored.dims else stored
        own_names = {key: str(key).removeprefix(f"{name}_") for key in array.coords}
        arrays[str(name)] = array.rename(own_names).rename(stored.long_name).drop_attrs()
    return summary, arrays
