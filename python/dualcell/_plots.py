"""A Matplotlib plot for each kind of result."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dualcell._library import extra


def shown(fields: Any) -> Any:
    """The scalar; or of six components, the greatest of E."""
    if "component" not in fields.dims:
        return fields
    choice = fields.isel(component=slice(3 if fields.sizes["component"] == 6 else 1))
    return choice.isel(strongest(choice, "component"))


def strongest(values: Any, dimension: str) -> dict[str, int]:
    others = [other for other in values.dims if other != dimension]
    return {dimension: int(np.argmax((abs(values) ** 2).sum(others).values))}


def grid(fields: Any, ax: Any) -> None:
    """Of a volume, the level slice where the field is greatest."""
    values = shown(fields)
    if values.ndim == 3:
        values = values.isel(strongest(values, "z"))
    if values.ndim == 1:
        values.real.plot(ax=ax)
        return
    values.real.plot(ax=ax, center=0)
    ax.set_aspect("equal")


def in_units(values: Any, summary: dict[str, Any]) -> Any:
    """With its frequencies in GHz or the like, if the case's band was written so."""
    unit = summary.get("frequency_unit")
    if not unit or not hasattr(values, "frequency"):
        return values
    size = 1000.0 ** ["Hz", "kHz", "MHz", "GHz", "THz"].index(unit) / summary["hertz"]
    return values.assign_coords(frequency=(values.frequency / size).assign_attrs(units=unit))


def frequency_label(values: Any) -> str:
    unit = values.frequency.attrs.get("units")
    return f"frequency [{unit}]" if unit else "frequency"


def s_parameters(s: Any, ax: Any) -> None:
    for source in s.port_in.values:
        for out in s.port_out.values:
            level = 20 * np.log10(abs(s.sel(port_out=out, port_in=source)))
            ax.plot(s.frequency, level, label=f"{out}, {source}")
    ax.set(xlabel=frequency_label(s), ylabel="|S|² (dB)")
    ax.legend()


def resonances(rows: Any, ax: Any) -> None:
    ax.semilogy(rows.frequency, abs(rows.q), "o")
    ax.set(xlabel=frequency_label(rows), ylabel="Q")


def lines(values: Any, x: str, ax: Any) -> None:
    values.real.plot.line(x=x, ax=ax)


PLOTS: dict[str, Callable[[Any, Any], None]] = {
    "grid": grid,
    "maps": lambda values, ax: grid(values.isel(frequency=0), ax),
    "probes": lambda values, ax: lines(shown(values), "t", ax),
    "fluxes": lambda values, ax: lines(values, "frequency", ax),
    "probe_spectra": lambda values, ax: lines(abs(shown(values)), "frequency", ax),
    "levels": lambda values, ax: lines(values, "frequency", ax),
    "emission": lambda values, ax: lines(values.get("purcell", values.power), "frequency", ax),
    "t30": lambda values, ax: lines(values, "frequency", ax),
    "impulse_response": lambda values, ax: lines(values, "t", ax),
    "s": s_parameters,
    "resonances": resonances,
    "modes": lambda values, ax: lines(
        values["index"].swap_dims(frequency="wavelength"), "wavelength", ax
    ),
    "fields": lambda values, ax: grid(values.isel(mode=0), ax),
    "bands": lambda values, ax: lines(values, "k", ax),
    "scattering": lambda values, ax: lines(values.to_array("part"), "frequency", ax),
    "far_field": lambda values, ax: lines(values[:: 1 + len(values) // 6], "angle", ax),
}


def draw(kind: str, values: Any, ax: Any) -> Any:
    ax = ax or extra("matplotlib.pyplot", "plot").subplots()[1]
    PLOTS[kind](values, ax)
    return ax
