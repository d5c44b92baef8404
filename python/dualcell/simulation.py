"""Runs a case in this process."""

import ctypes
import functools
import json
import logging
import os
import threading
import warnings
import weakref
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dualcell import _library
from dualcell._description import CaseLike, Functions, described
from dualcell._grids import components_of, even_axes, is_solid, on_grid, whole_box
from dualcell._library import CaseError, ResultWarning, SolverError, call, library
from dualcell._progress import Watcher
from dualcell._readings import by_probe, spectrum
from dualcell.results import Result, flux_array, probe_array

Folder = str | os.PathLike[str] | None
START, RESTART, OVERWRITE = range(3)
MOST_MAP_POINTS = 4e6  # of all the maps together, which then take 200 MB
MOST_SOLID_MAP_POINTS = 1e6


def log_notice(text: bytes, _: Any) -> None:
    logging.getLogger("dualcell").info("%s", text.decode(errors="replace"))


def encoded(folder: Folder) -> bytes | None:
    return None if folder is None else os.fsencode(folder)


def check_restart(folder: str | os.PathLike[str]) -> None:
    if not Path(folder).is_dir():
        raise CaseError(
            f"restart: there is no folder '{folder}': check the path, or start with output= instead"
        )
    if not Path(folder, "checkpoint.h5").exists():
        doubt = f"{folder} has no checkpoint.h5 to restart from, so the run starts at t = 0"
        warnings.warn(doubt, ResultWarning, stacklevel=4)


class Simulation:
    """A case that is meshed and ready, to step by hand or to give one job.

    `threads` of 0 follows from the case's size. `progress` of None shows a bar in a terminal or a
    notebook. `verify` solves again more finely, and `restart` is the folder of a checkpoint.
    `purpose="solve"` chooses the solver at once, and `"modes"` sets up none until a call needs it.
    """

    def __init__(
        self,
        case: CaseLike,
        *,
        threads: int = 0,
        backend: str = "auto",
        device: int | None = None,
        progress: bool | None = None,
        verify: bool = False,
        restart: Folder = None,
        purpose: str = "run",
    ) -> None:
        if restart is not None:
            check_restart(restart)
        self._functions, self._watcher = Functions(), Watcher(progress)
        self._lock = threading.RLock()
        self._warned: set[str] = set()
        self._restart = restart
        self._options = _library.Options(
            backend=backend.encode(),
            threads=threads,
            device=0 if device is None else device + 1,
            notice=_library.Notice(log_notice),
            progress=_library.Progress(self._watcher.report),
        )
        words = [f"verify={str(verify).lower()}", f"purpose={purpose}"]
        words += [] if restart is None else [f"restart={os.fspath(restart)}"]
        settings = (ctypes.c_char_p * (len(words) + 1))(*map(os.fsencode, words))
        self._handle = handle = ctypes.c_void_p()
        self._free = weakref.finalize(self, library().dualcell_free, handle)
        with described(case, self._functions) as text:
            self._guarded("open", text, ctypes.byref(self._options), settings, ctypes.byref(handle))
        summary = self._summary()
        self._dimensions, self._components = 2 + is_solid(summary), components_of(summary)

    def __getstate__(self) -> NoReturn:
        raise TypeError("a Simulation cannot leave its process: send the case, or the result")

    def _guarded(self, name: str, *arguments: Any) -> None:
        with self._watcher.watching():
            try:
                call(name, *arguments)
            except (CaseError, SolverError):
                if self._functions.raised:
                    raise self._functions.raised.pop() from None
                raise
            self._functions.raised.clear()

    def _open_handle(self) -> ctypes.c_void_p:
        if not self._free.alive:
            raise ValueError("this simulation is closed")
        return self._handle

    def _call(self, name: str, *arguments: Any) -> None:
        with self._lock:
            self._guarded(name, self._open_handle(), *arguments)

    def _info(self) -> Any:
        with self._lock:
            return library().dualcell_get_info(self._open_handle())

    def _summary(self) -> dict[str, Any]:
        with self._lock:
            text = library().dualcell_summary(self._open_handle(), True)
            if text is None:
                raise MemoryError("there is no room for the summary")
            return dict(json.loads(text))

    def _sample(
        self, name: str, points: ArrayLike, kind: type, *first: int, leading: tuple[int, ...] = ()
    ) -> NDArray[Any]:
        """The library trusts the sizes of both arrays, so every call that samples goes here."""
        where, dimensions = np.ascontiguousarray(points, np.float64), self._dimensions
        if where.shape[-1:] != (dimensions,):
            raise CaseError(
                f"the points have the shape {where.shape}: give them as [point, {dimensions}]"
            )
        values: NDArray[Any] = np.zeros((*leading, *where.shape[:-1], len(self._components)), kind)
        self._call(name, *first, where.size // dimensions, where.ctypes.data, values.ctypes.data)
        return values

    def close(self) -> None:
        """Frees the memory now, and not only when the last reference goes."""
        with self._lock:
            self._free()

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, *_: Any) -> None:
        self.close()

    @property
    def dt(self) -> float:
        """The length of a step."""
        return float(self._info().dt)

    @property
    def time(self) -> float:
        """The time that the steps so far have reached."""
        return float(self._info().step * self.dt)

    def step(self, count: int = 1) -> None:
        """Takes steps, past the case's end if need be."""
        self._call("step", count)

    def energy(self) -> float:
        """The energy of the fields now."""
        value = ctypes.c_double()
        self._call("energy", ctypes.byref(value))
        return value.value

    def field(self, points: ArrayLike) -> NDArray[Any]:
        """The components at points[..., 2], or in 3D at points[..., 3]; complex if they are so."""
        real = self._sample("sample", points, float)
        imaginary = self._sample("sample_imaginary", points, float)
        return real + 1j * imaginary if imaginary.any() else real

    def _from_results(self, *names: str) -> list[Any]:
        """Copies of these items of the library's results, such as "spectra.fluxes"."""
        root, find = ctypes.c_void_p(), library().dualcell_value_find
        with self._lock:
            self._call("results", ctypes.byref(root))
            items = [
                functools.reduce(find, name.encode().split(b"."), root.value) for name in names
            ]
            return [_library.copy_value(item) for item in items]

    def maps_at(self, points: ArrayLike) -> NDArray[np.complex128]:
        """The maps at any points, by map, point and component; NaN outside the mesh."""
        with self._lock:
            (frequency,) = self._from_results("maps.frequency")
            return self._sample("sample_maps", points, complex, leading=(np.size(frequency),))

    def layout(self) -> dict[str, Any]:
        """The triangles, materials, sources and monitors, as arrays for a drawing of your own."""
        root = ctypes.c_void_p()
        with self._lock:
            self._call("layout", ctypes.byref(root))
            return dict(_library.copy_value(root.value))

    def _mode_field(self, mode: int, points: ArrayLike) -> NDArray[Any]:
        return self._sample("sample_mode", points, complex, mode)

    def _map_array(self, maps: dict[str, Any], summary: dict[str, Any]) -> Any:
        unknowns, count = summary["dofs"]["scalar"], len(maps["frequency"])
        if is_solid(summary):
            points = min(unknowns / 2, MOST_SOLID_MAP_POINTS / count)
        else:
            points = min(4 * unknowns, MOST_MAP_POINTS / count)
        axes = even_axes(whole_box(maps["box"], summary), points)
        return on_grid(self.maps_at, axes, self._components, spectrum(maps["frequency"]))

    def draw(self, folder: str | os.PathLike[str]) -> Path:
        """Writes layout.png, and gives its path."""
        self._call("draw", encoded(folder))
        return Path(folder) / "layout.png"

    def result(self) -> Result:
        """What there is so far. Each of its warnings becomes a ResultWarning, once."""
        with self._lock:
            summary = self._summary()
            series, fluxes, maps = self._from_results("series", "spectra.fluxes", "maps")
            (impulse,) = self._from_results("impulse_response")
        for doubt in summary["warnings"]:
            if doubt not in self._warned:
                self._warned.add(doubt)
                warnings.warn(doubt, ResultWarning, stacklevel=4)
        arrays = {"fluxes": flux_array(fluxes)} if fluxes else {}
        if series:
            arrays["probes"] = probe_array(series, self._components)
        if impulse:
            arrays["impulse_response"] = by_probe(impulse["probes"], {"t": impulse["t"]}, "p")
        if maps:
            arrays["maps"] = self._map_array(maps, summary)
        return Result(summary, arrays, self.field, self._mode_field)

    def run(self, output: Folder = None, overwrite: bool = False) -> Result:
        """Runs to the end. Files are written only to `output`, or to the folder of `restart`."""
        if self._restart is not None:
            if (
                overwrite
                or Path(output or self._restart).resolve() != Path(self._restart).resolve()
            ):
                raise CaseError(
                    f"a restart goes on in its own folder, '{self._restart}': leave out `output` "
                    "and `overwrite`, or copy the folder and restart from the copy"
                )
            self._call("run", encoded(self._restart), RESTART)
        elif output is not None:
            self._call("run", encoded(output), OVERWRITE if overwrite else START)
        else:
            self._call("solve")
        return self.result()

    def eigs(self, count: int = 10, near: float = 0, output: Folder = None) -> Result:
        """As `dualcell.eigs`."""
        self._call("eigs", count, near, None, encoded(output), None)
        return self.result()

    def modes(self, output: Folder = None) -> Result:
        """Finds a cross-section's modes. Their `fields` are part of the result from the start."""
        self._call("modes", encoded(output))
        result = self.result()
        _ = result.fields
        return result

    def bands(self, output: Folder = None) -> Result:
        """As `dualcell.bands`."""
        self._call("bands", encoded(output))
        return self.result()


def run(
    case: CaseLike, *, output: Folder = None, overwrite: bool = False, **options: Any
) -> Result:
    """Runs a Case, a dict or a case file. The options are those of Simulation."""
    return Simulation(case, purpose="solve", **options).run(output, overwrite)


def eigs(
    case: CaseLike, count: int = 10, near: float = 0, *, output: Folder = None, **options: Any
) -> Result:
    """Finds the `count` values of ω² that are nearest `near`, or such lossy resonances."""
    return Simulation(case, purpose="modes", **options).eigs(count, near, output)


def modes(case: CaseLike, *, output: Folder = None, **options: Any) -> Result:
    """Finds the modes of a waveguide's cross-section over the band."""
    return Simulation(case, purpose="modes", **options).modes(output)


def bands(case: CaseLike, *, output: Folder = None, **options: Any) -> Result:
    """Finds the bands along the case's path."""
    return Simulation(case, purpose="modes", **options).bands(output)


def info(case: CaseLike, **options: Any) -> Result:
    """Checks a case, and gives its sizes, groups, solver and step."""
    return Simulation(case, purpose="solve", **options).result()
