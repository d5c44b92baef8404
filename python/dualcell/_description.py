"""Hands a case to the library, with its functions and its mesh, and takes one back from it."""

import contextlib
import ctypes
import json
import math
import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from dualcell._library import CaseError, Function, call, copy_value, library
from dualcell._records import Record, Written, plain
from dualcell.meshes import ArrayMesh

CaseLike = Record | Mapping[str, Any] | str | os.PathLike[str]


class Functions:
    """The user's functions, which must outlive the simulation. Their exceptions wait here."""

    def __init__(self) -> None:
        self.named: dict[str, Any] = {}
        self.raised: list[BaseException] = []

    def name(self, function: Callable[..., float], variables: str) -> str:
        raised, places = self.raised, ["xyzt".index(variable) for variable in variables]

        def guarded(*values: Any) -> float:
            try:
                return float(function(*[values[place] for place in places]))
            except BaseException as error:
                raised[:] = [error]
                return math.nan

        name = f"python_function_{len(self.named)}"
        self.named[name] = Function(guarded)
        return name

    def replace(self, value: Any, variables: str) -> Any:
        if isinstance(value, dict):
            own = {"signal": "t", "exact": variables + "t"}
            return {
                key: self.replace(item, own.get(key.lower(), variables))
                for key, item in value.items()
            }
        if isinstance(value, list):
            return [self.replace(item, variables) for item in value]
        return self.name(value, variables) if callable(value) else value


def item_of(data: Any, name: str) -> Any:
    items = data.items() if isinstance(data, dict) else ()
    return next((item for key, item in items if key.lower() == name), None)


def has_heights(data: dict[str, Any]) -> bool:
    geometry = item_of(data, "geometry")
    box = item_of(geometry, "box")
    if isinstance(box, list) and any(isinstance(each, list) and len(each) == 3 for each in box):
        return True
    return bool(item_of(geometry, "z") or item_of(item_of(data, "mesh"), "z"))


@contextlib.contextmanager
def described(case: CaseLike, functions: Functions) -> Iterator[ctypes.c_void_p]:
    handle = ctypes.c_void_p()
    try:
        if isinstance(case, str | os.PathLike):
            call("case_read", os.fsencode(case), ctypes.byref(handle))
        elif isinstance(case, Record | Mapping):
            data = plain(case)
            mesh = data.pop("mesh") if isinstance(data.get("mesh"), ArrayMesh) else None
            if mesh and mesh._layer_keys():
                data["mesh"] = plain(mesh._layer_keys())
            data = functions.replace(data, "xyz" if has_heights(data) else "xy")
            try:
                text = json.dumps(data, ensure_ascii=False).encode()
            except (TypeError, ValueError) as error:
                raise CaseError(f"{error}: a case holds numbers, texts and functions") from None
            call("case_parse", text, ctypes.byref(handle))
            for name, function in functions.named.items():
                call("case_define_3d", handle, name.encode(), function, None)
            if mesh:
                mesh._give_to(handle)
        else:
            raise CaseError(f"a case is a Case, a dict or a path, and no {type(case).__name__}")
        yield handle
    finally:
        library().dualcell_case_free(handle)


def read_by_library(function: str, source: bytes) -> dict[str, Any]:
    """The tree that `case_read` makes of a path, or `case_parse` of a text."""
    handle, root = ctypes.c_void_p(), ctypes.c_void_p()
    if b"\0" in source:
        raise CaseError("a case's text or path cannot hold a zero character: remove it")
    try:
        call(function, source, ctypes.byref(handle))
        call("case_tree", handle, ctypes.byref(root))
        return dict(copy_value(root.value, Written))
    finally:
        library().dualcell_case_free(handle)
