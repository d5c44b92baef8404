"""The declarations of dualcell.h, for ctypes, which releases the GIL during each call."""

import ctypes as c
import functools
import importlib
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]
BAD_INPUT = 2


class CaseError(ValueError):
    """The input is bad. The message names the place and the cure."""


class SolverError(RuntimeError):
    """A sound case failed, for want of memory or because a field overflowed."""


class ResultWarning(UserWarning):
    """A reason to doubt a result."""


Function = c.CFUNCTYPE(c.c_double, c.c_double, c.c_double, c.c_double, c.c_double, c.c_void_p)
Notice = c.CFUNCTYPE(None, c.c_char_p, c.c_void_p)
Progress = c.CFUNCTYPE(c.c_bool, c.c_int64, c.c_int64, c.c_void_p)


class Options(c.Structure):
    _fields_ = (
        ("backend", c.c_char_p),
        ("instruction_set", c.c_char_p),
        ("threads", c.c_int),
        ("device", c.c_int),
        ("depth", c.c_int),
        ("pin_threads", c.c_bool),
        ("ranks", c.c_void_p),
        ("notice", Notice),
        ("progress", Progress),
        ("user", c.c_void_p),
    )


class Group(c.Structure):
    _fields_ = (
        ("name", c.c_char_p),
        ("dimension", c.c_int),
        ("count", c.c_size_t),
        ("members", c.c_void_p),
    )


class MeshArrays(c.Structure):
    _fields_ = (
        ("node_count", c.c_size_t),
        ("nodes", c.c_void_p),
        ("triangle_count", c.c_size_t),
        ("triangles", c.c_void_p),
        ("order", c.c_int),
        ("group_count", c.c_size_t),
        ("groups", c.POINTER(Group)),
    )


class Info(c.Structure):
    _fields_ = (
        ("triangles", c.c_int64),
        ("scalar_dofs", c.c_int64),
        ("vector_dofs", c.c_int64),
        ("dt_max", c.c_double),
        ("dt", c.c_double),
        ("step", c.c_int64),
        ("steps", c.c_int64),
    )


POINTER, TEXT = c.c_void_p, c.c_char_p

# Each of these gives a status, and takes an error last.
CHECKED: dict[str, list[Any]] = {
    "case_read": [TEXT, POINTER],
    "case_parse": [TEXT, POINTER],
    "case_tree": [POINTER, POINTER],
    "case_set_mesh": [POINTER, POINTER],
    "case_define_3d": [POINTER, TEXT, Function, POINTER],
    "open": [POINTER, POINTER, POINTER, POINTER],
    "step": [POINTER, c.c_int64],
    "sample": [POINTER, c.c_size_t, POINTER, POINTER],
    "sample_imaginary": [POINTER, c.c_size_t, POINTER, POINTER],
    "sample_maps": [POINTER, c.c_size_t, POINTER, POINTER],
    "layout": [POINTER, POINTER],
    "energy": [POINTER, POINTER],
    "run": [POINTER, TEXT, c.c_int],
    "solve": [POINTER],
    "eigs": [POINTER, c.c_int, c.c_double, POINTER, TEXT, TEXT],
    "bands": [POINTER, TEXT],
    "modes": [POINTER, TEXT],
    "sample_mode": [POINTER, c.c_int, c.c_size_t, POINTER, POINTER],
    "draw": [POINTER, TEXT],
    "results": [POINTER, POINTER],
}
UNCHECKED: dict[str, list[Any]] = {  # the result, then the arguments
    "case_free": [None, POINTER],
    "free": [None, POINTER],
    "get_info": [Info, POINTER],
    "summary": [TEXT, POINTER, c.c_bool],
    "value_find": [POINTER, POINTER, TEXT],
    "value_count": [c.c_size_t, POINTER],
    "value_item": [POINTER, POINTER, c.c_size_t],
    "value_type": [TEXT, POINTER],
    "value_name": [TEXT, POINTER],
    "value_text": [TEXT, POINTER],
    "value_numbers": [c.POINTER(c.c_double), POINTER],
    "value_rank": [c.c_int, POINTER],
    "value_length": [c.c_size_t, POINTER, c.c_int],
}


@functools.cache
def library() -> c.CDLL:
    """The package's own library, or that of a build which DUALCELL_LIBRARY names."""
    own = Path(__file__).parent / "lib" / "libdualcell.so"
    loaded = c.CDLL(os.environ.get("DUALCELL_LIBRARY") or str(own))
    signatures = UNCHECKED | {name: [c.c_int, *types, TEXT] for name, types in CHECKED.items()}
    for name, (result, *arguments) in signatures.items():
        function = getattr(loaded, f"dualcell_{name}")
        function.restype, function.argtypes = result, arguments
    return loaded


def call(name: str, *arguments: Any) -> None:
    message = c.create_string_buffer(2048)
    status = getattr(library(), f"dualcell_{name}")(*arguments, message)
    if status:
        kind = CaseError if status == BAD_INPUT else SolverError
        raise kind(message.value.decode(errors="replace"))


def copy_value(value: int | None, text: type[str] = str) -> Any:
    """A dualcell_value as dicts, lists, texts and arrays."""
    lib = library()
    if not value:
        return None
    kind = lib.dualcell_value_type(value)
    if kind == b"text":
        return text(lib.dualcell_value_text(value).decode())
    count = lib.dualcell_value_count(value)
    if kind in (b"map", b"list"):
        items = [lib.dualcell_value_item(value, k) for k in range(count)]
        if kind == b"list":
            return [copy_value(item, text) for item in items]
        return {lib.dualcell_value_name(item).decode(): copy_value(item, text) for item in items}
    shape = [lib.dualcell_value_length(value, k) for k in range(lib.dualcell_value_rank(value))]
    if 0 in shape:
        return np.empty(shape)
    flat = np.ctypeslib.as_array(lib.dualcell_value_numbers(value), (int(np.prod(shape)),))
    return flat.reshape(shape).copy()


def extra(module: str, name: str) -> Any:
    """Imports a module that only one of the package's extras installs."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ImportError(f"this needs {module}: pip install 'dualcell[{name}]'") from error
