"""The results of a job, with named coordinates."""

import contextlib
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from dualcell import _circuits, _gradients, _grids, _modes, _netcdf, _plots, _readings
from dualcell._grids import components_of
from dualcell._library import extra
from dualcell._readings import spectrum


def by_row(rows: list[dict[str, float]], keys: tuple[str, ...]) -> xr.Dataset:
    columns = {key: ("mode", np.array([row[key] for row in rows], float)) for key in keys}
    return xr.Dataset(columns, {"mode": np.arange(len(rows))})


def probe_array(series: dict[str, Any], names: list[str]) -> xr.DataArray:
    values = [
        [p[c] + 1j * p[f"{c}.im"] if f"{c}.im" in p else p[c] for c in names]
        for p in series["probes"].values()
    ]
    coordinates = {"probe": list(series["probes"]), "component": names, "t": series["t"]}
    return xr.DataArray(np.array(values), coordinates, list(coordinates), "field")


def flux_array(fluxes: dict[str, Any], key: str = "power") -> xr.DataArray:
    every = np.unique(np.concatenate([flux["frequency"] for flux in fluxes.values()]))
    power = np.full((len(fluxes), len(every)), np.nan)
    for row, flux in zip(power, fluxes.values(), strict=True):
        row[np.searchsorted(every, flux["frequency"])] = flux[key]
    coordinates = {"flux": list(fluxes)} | spectrum(every)
    return xr.DataArray(power, coordinates, ("flux", "frequency"), key)


def without_simulation(*_: Any) -> NDArray[Any]:
    raise LookupError(
        "this result was loaded, or pickled as a pool of processes does, and has left its "
        "simulation behind: sample its fields in the process that runs the case"
    )


@dataclass(repr=False, eq=False)
class Result:
    """What a job has found. `summary` is the JSON of the command line.

    `field(points)` gives the components at points of two or three coordinates, as they now are.
    All else survives pickling and saving. A wavelength here is 1 / frequency.
    """

    summary: dict[str, Any]
    _arrays: dict[str, xr.DataArray]  # those that are not in the summary
    field: Callable[[ArrayLike], NDArray[Any]] = without_simulation
    _mode_field: _modes.Sampler = without_simulation

    def __repr__(self) -> str:
        return f"<dualcell.Result with {', '.join(self.summary)}>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"field": without_simulation, "_mode_field": without_simulation}

    def _part(self, key: str, cure: str) -> Any:
        if key not in self.summary:
            raise LookupError(f"this result has no '{key}': {cure}")
        return self.summary[key]

    def _array(self, key: str) -> xr.DataArray:
        if key not in self._arrays:
            raise LookupError(f"this result has no {key}: add '{key}' to the case, and run it")
        return self._arrays[key]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a netCDF file, which `dualcell.load` reads, and other programs can."""
        arrays = dict(self._arrays)
        for name in "s", "shares", "bands", "far_field", "probe_spectra", "orders":
            with contextlib.suppress(LookupError):
                arrays[name] = getattr(self, name)
        _netcdf.write(Path(path), self.summary, arrays)

    @property
    def probes(self) -> xr.DataArray:
        """The fields by probe, component and t."""
        return self._array("probes")

    @property
    def probe_spectra(self) -> xr.DataArray:
        """The complex fields for a unit signal or wave, by probe, component and frequency."""
        found = self._part("probe_spectra", "give the case 'probes', a band and one signal")
        return _readings.probe_spectra(found, components_of(self.summary))

    @property
    def levels(self) -> xr.DataArray:
        """The sound pressure level in dB re 20 µPa for a unit signal, by probe and frequency."""
        if self.summary["physics"] != "acoustic":
            raise LookupError("only sound has levels: use `probe_spectra`")
        pressure = self.probe_spectra.sel(component="p", drop=True)
        rows = [self.summary["probe_spectra"][f"{p}.p"]["level"] for p in pressure.probe.values]
        return pressure.copy(data=np.array(rows, float)).rename("level")

    @property
    def emission(self) -> xr.Dataset:
        """The sources' mean `power` by frequency, and a lone point source's `purcell` factor."""
        return _readings.by_frequency(self._part("emission", "give the case 'emission: true'"))

    @property
    def t30(self) -> xr.DataArray:
        """The reverberation time in seconds, by probe and the frequency of an octave's centre."""
        found = self._part("reverberation", "give the case 'reverberation: true'")
        return _readings.by_probe(found["t30"], {"frequency": found["frequency"]}, "T30")

    @property
    def impulse_response(self) -> xr.DataArray:
        """The pressure for a unit impulse, within the band, by probe and t."""
        self._part("reverberation", "give the case 'reverberation: true'")
        return self._array("impulse_response")

    @property
    def orders(self) -> xr.DataArray:
        """A row's complex amplitudes by side, order and frequency. Their squares are the shares.

        In 3D, m and n take the order's place, and light has a polarisation "co" or "cross".
        """
        if "orders" not in self.summary.get("scattering", {}):
            raise LookupError("this result has no orders: use 'scattering' between periodic walls")
        return _readings.orders(self.summary["scattering"])

    def peaks(self, port_out: str, port_in: str) -> xr.Dataset:
        """The frequency, Q and spacing of each resonance in one S-parameter, by mode."""
        found, key = self._part("peaks", "add 'ports' to the case"), f"{port_out},{port_in}"
        if key not in found:
            raise LookupError(f"there is no S-parameter '{key}': use one of {list(found)}")
        return by_row(found[key], ("frequency", "q", "spacing"))

    @property
    def fluxes(self) -> xr.DataArray:
        """The power by flux and frequency. It is NaN at a frequency that only other fluxes have."""
        return self._array("fluxes")

    @property
    def maps(self) -> xr.DataArray:
        """The complex fields by frequency, z in 3D, y, x and component; NaN outside the mesh.

        The grid is about twice as fine as the unknowns, and in 3D about as fine.
        `Simulation.maps_at` takes any points.
        """
        return self._array("maps")

    @property
    def shares(self) -> xr.DataArray:
        """Each flux over the power that a port launched, shaped like `fluxes`."""
        fluxes = self._part("fluxes", "add 'fluxes' to the case, and run it")
        launched = {name: flux for name, flux in fluxes.items() if "share" in flux}
        if not launched:
            raise LookupError("these fluxes have no shares, since no port launches: use `fluxes`")
        return flux_array(launched, "share")

    @property
    def s(self) -> xr.DataArray:
        """Complex, by frequency, port_out and port_in. Fields go as exp(-iωt)."""
        entries = dict(self._part("s", "add 'ports' to the case, and run it"))
        frequency = entries.pop("frequency")
        outs, ins = (list(dict.fromkeys(key.split(",")[k] for key in entries)) for k in (0, 1))
        parts = [[entries[f"{b},{a}"] for a in ins] for b in outs]
        real, imaginary = (np.array([[e[k] for e in row] for row in parts]) for k in ("re", "im"))
        coordinates = spectrum(frequency) | {"port_out": outs, "port_in": ins}
        values = (real + 1j * imaginary).transpose(2, 0, 1)
        return xr.DataArray(values, coordinates, ("frequency", "port_out", "port_in"), "S")

    @property
    def gradients(self) -> xr.DataArray:
        """The derivatives by constant, and then as `s` is. Any not asked for is NaN.

        After `modes` they are the index's, by mode and frequency. After `eigs` they are by mode
        and quantity, which is "frequency", or also "q".
        """
        found = self._part("gradients", "list some constants under 'gradients'")
        return _gradients.as_array(found, self.summary)

    def _square_s(self) -> xr.DataArray:
        s = self.s
        if s.sizes["port_in"] < s.sizes["port_out"]:
            raise LookupError("a circuit needs the whole matrix: run with excite='all'")
        return s.sel(port_in=s.port_out.values)

    def sax(self, wl: ArrayLike | None = None) -> dict[tuple[str, str], Any]:
        """S as SAX's dictionary, at the wavelengths `wl`, or else at those of `s`.

        The method itself is a model for a circuit. If any port has several modes, the first are
        called NAME@1.
        """
        return _circuits.as_sax(self._square_s(), wl)

    def network(self, hertz: float | None = None) -> Any:
        """S for scikit-rf, whose convention is the conjugate.

        `hertz` is the case's unit of frequency, which follows from its `unit` if it has one.
        """
        skrf, s = extra("skrf", "rf"), self._square_s()
        hertz = hertz or self.summary.get("hertz", 1)
        frequency = skrf.Frequency.from_f(s.frequency.values * hertz, unit="Hz")
        network = skrf.Network(frequency=frequency, s=s.values.conj())
        network.port_names = s.port_out.values.tolist()
        return network

    @property
    def resonances(self) -> xr.Dataset:
        """The frequency, Q and further numbers of each, by mode."""
        rows = self._part("resonances", "add 'resonances' to the case, and run it")
        fitted = ("amplitude", "error", "q_error")
        return by_row(rows, ("frequency", "q", *(("volume",) if "box" in self.summary else fitted)))

    @property
    def modes(self) -> xr.Dataset:
        """A waveguide's index, extinction, group_index and te_fraction, by mode and frequency."""
        found = self._part("modes", "use dualcell.modes")
        return _modes.mode_tables(found, spectrum(found["frequency"]))

    @property
    def fields(self) -> xr.DataArray:
        """What `mode_grid` gives on a grid that covers the box."""
        if "fields" not in self._arrays:
            box = self._part("box", "use dualcell.modes or dualcell.eigs")
            axes = _grids.pixel_axes(_grids.whole_box(box, self.summary))
            self._arrays["fields"] = self.mode_grid(*axes)
        return self._arrays["fields"]

    def mode_grid(self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None) -> xr.DataArray:
        """The complex fields of `modes` or `eigs` by mode, and then as `grid`; NaN off the mesh."""
        self._part("box", "use dualcell.modes or dualcell.eigs")
        names, count = components_of(self.summary), _modes.mode_count(self.summary)
        sample = partial(_modes.all_modes, self._mode_field, count, len(names))
        return _grids.on_grid(sample, [x, y, z], names, {"mode": np.arange(count)})

    @property
    def group_velocity(self) -> xr.DataArray:
        """dω/dk along the path, shaped like `bands`."""
        values = np.array(self._part("bands", "use dualcell.bands")["group_velocity"])
        return self.bands.copy(data=values).rename("group_velocity")

    @property
    def bands(self) -> xr.DataArray:
        """The frequency by k, which is the distance along the path, and band."""
        found = self._part("bands", "use dualcell.bands")
        k, values = np.array(found["k"]), np.array(found["frequencies"])
        along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(k, axis=0).T))])
        coordinates = {"k": along, "kx": ("k", k[:, 0]), "ky": ("k", k[:, 1])}
        bands = {"band": 1 + np.arange(values.shape[1])}
        return xr.DataArray(values, coordinates | bands, ("k", "band"), "frequency")

    @property
    def scattering(self) -> xr.Dataset:
        """The widths or shares by frequency."""
        found = self._part("scattering", "add 'scattering' to the case, and run it")
        return _readings.by_frequency(found, but=("angle", "far_field", "orders", "runs"))

    @property
    def far_field(self) -> xr.DataArray:
        """A plane wave's width, or else the power, for each radian; by frequency and degrees."""
        found = self.summary.get("radiation") or self.summary.get("scattering", {})
        if "far_field" not in found:
            raise LookupError(
                "this result has no far field: give 'far_field', or 'scattering.far_field'"
            )
        coordinates = spectrum(found["frequency"]) | {"angle": found["angle"]}
        values = np.array(found["far_field"], float)
        return xr.DataArray(values, coordinates, ("frequency", "angle"), "far_field")

    def at(self, points: ArrayLike) -> xr.DataArray:
        """The fields by point and component."""
        where = np.atleast_2d(np.asarray(points, float))
        values = self.field(where)
        coordinates = {name: ("point", own) for name, own in zip("xyz", where.T, strict=False)}
        components = {"component": components_of(self.summary)}
        return xr.DataArray(values, coordinates | components, ("point", "component"), "field")

    def grid(self, x: ArrayLike, y: ArrayLike, z: ArrayLike | None = None) -> xr.DataArray:
        """The fields by z in 3D, y, x and component. A number in place of an axis gives a slice."""
        return _grids.on_grid(self.field, [x, y, z], components_of(self.summary), {})

    def plot(self, what: str | xr.DataArray, ax: Any = None) -> Any:
        """Plots a property of this result by its name, or a grid's scalar or E. Gives the axes."""
        if not isinstance(what, str):
            return _plots.draw("grid", what, ax)
        if what not in _plots.PLOTS or what == "grid":
            raise LookupError(f"there is no plot '{what}': use {', '.join(list(_plots.PLOTS)[1:])}")
        return _plots.draw(what, _plots.in_units(getattr(self, what), self.summary), ax)


def load(path: str | os.PathLike[str]) -> Result:
    """Reads what `Result.save` wrote."""
    return Result(*_netcdf.read(Path(path)))
