"""Hands a case to the library, with its functions and its mesh."""

import contextlib
import ctypes
import json
import math
import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from dualcell._library import CaseError, Function, call, library
from dualcell._records import Record, plain
from dualcell.meshes import ArrayMesh

CaseLike = Record | Mapping[str, Any] | str | os.PathLike[str]


class Functions:
    """The user's functions, which must outlive the simulation. Their exceptions wait here."""

    def __init__(self) -> None:
        self.named: dict[str, Any] = {}
        self.raised: list[BaseException] = []

    def name(self, function: Callable[..., float], arguments: slice) -> str:
        raised = self.raised

        def guarded(x: float, y: float, t: float, _: Any) -> float:
            try:
                return float(function(*[x, y, t][arguments]))
            except BaseException as error:
                raised[:] = [error]
                return math.nan

        name = f"python_function_{len(self.named)}"
        self.named[name] = Function(guarded)
        return name

    def replace(self, value: Any, arguments: slice = slice(2)) -> Any:
        if isinstance(value, dict):
            own = {"signal": slice(2, 3), "exact": slice(3)}
            return {
                key: self.replace(item, own.get(key.lower(), arguments))
                for key, item in value.items()
            }
        if isinstance(value, list):
            return [self.replace(item, arguments) for item in value]
        return self.name(value, arguments) if callable(value) else value


@contextlib.contextmanager
def described(case: CaseLike, functions: Functions) -> Iterator[ctypes.c_void_p]:
    handle = ctypes.c_void_p()
    try:
        if isinstance(case, str | os.PathLike):
            call("case_read", os.fsencode(case), ctypes.byref(handle))
        elif isinstance(case, Record | Mapping):
            data = functions.replace(plain(case))
            mesh = data.pop("mesh") if isinstance(data.get("mesh"), ArrayMesh) else None
            try:
                text = json.dumps(data, ensure_ascii=False).encode()
            except (TypeError, ValueError) as error:
                raise CaseError(f"{error}: a case holds numbers, texts and functions") from None
            call("case_parse", text, ctypes.byref(handle))
            for name, function in functions.named.items():
                call("case_define", handle, name.encode(), function, None)
            if mesh:
                mesh.give_to(handle)
        else:
            raise CaseError(f"a case is a Case, a dict or a path, and no {type(case).__name__}")
        yield handle
    finally:
        library().dualcell_case_free(handle)
