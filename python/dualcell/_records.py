"""Turns the classes of a case into plain data and back. The library alone checks the values."""

import dataclasses
import functools
import math
import os
import re
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from dualcell._library import CaseError

Number = float | str  # a text is a formula
Formula = float | str | Callable[..., float]
Point = Sequence[Number]
R = TypeVar("R", bound="Record")

SWITCHES = {"true": True, "yes": True, "false": False, "no": False}
INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
DECIMAL = re.compile(r"-?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")


@dataclasses.dataclass
class Record:
    """A map of the case file. A field that is None is left out, and `from_` stands for `from`."""

    def to_dict(self) -> dict[str, Any]:
        """A copy in dicts and lists, with the keys of the case file."""
        values = {f.name.rstrip("_"): getattr(self, f.name) for f in dataclasses.fields(self)}
        return {key: plain(value) for key, value in values.items() if value is not None}

    @classmethod
    def from_dict(cls: type[R], data: Mapping[str, Any]) -> R:
        """From dicts and lists, with the keys of the case file."""
        keys, values = keys_of(typing.cast(Any, cls)), {}
        for key, value in data.items():
            name, hint = keys.get(str(key).lower(), (None, None))
            if name is None or name in values:
                raise CaseError(
                    f"'{key}' is repeated, or no key of a {cls.__name__}: use {', '.join(keys)}"
                )
            values[name] = typed(hint, value)
        for field in dataclasses.fields(cls):
            if field.default is dataclasses.MISSING and field.name not in values:
                raise CaseError(f"a {cls.__name__} needs '{field.name}': add it")
        return cls(**values)


def plain(value: Any) -> Any:
    """A copy in dicts, lists, numbers and texts. Functions and array meshes stay as they are."""
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist()) if value.dtype == object else value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return [plain(item) for item in value] if isinstance(value, list | tuple | range) else value


@functools.cache
def options_of(hint: Any) -> dict[Any, Any]:
    """What a hint allows: its scalar types, and under Sequence, Mapping and Record their parts."""
    is_union = typing.get_origin(hint) in (typing.Union, types.UnionType)
    options: dict[Any, Any] = {}
    for option in typing.get_args(hint) if is_union else (hint,):
        if origin := typing.get_origin(option):
            options[origin] = typing.get_args(option)[-1]
        else:
            options.setdefault(Record if issubclass(option, Record) else option, option)
    return options


@functools.cache
def keys_of(record: Any) -> dict[str, tuple[str, Any]]:
    """For each key, the name of its field and its hint."""
    hints = typing.get_type_hints(record)
    return {f.name.rstrip("_"): (f.name, hints[f.name]) for f in dataclasses.fields(record)}


def typed(hint: Any, value: Any) -> Any:
    """Plain data as the records that the hint names, and a file's texts as what they stand for."""
    options = options_of(hint)
    if isinstance(value, Written):
        return value.meaning(options)
    if isinstance(value, list):
        return [typed(options.get(Sequence, Number), item) for item in value]
    if not isinstance(value, Mapping):
        return value
    if Record in options:
        return options[Record].from_dict(value)
    return {key: typed(options.get(Mapping, Number), item) for key, item in value.items()}


class Written(str):
    """A scalar of a case file. To the library it is a text, until its key gives it a meaning."""

    def is_empty(self) -> bool:
        return self.lower() in ("", "~", "null")

    def meaning(self, options: dict[Any, Any]) -> Any:
        """The value that the library takes for the same as this text."""
        if self.is_empty():
            if Record in options and float not in options:
                return options[Record].from_dict({})
            if str not in options and options.keys() & {Sequence, Mapping}:
                return [] if Sequence in options else {}
        if bool in options and self.lower() in SWITCHES:
            return SWITCHES[self.lower()]
        if options.keys() & {int, float} and INTEGER.fullmatch(self):
            return int(self)
        if float in options and DECIMAL.fullmatch(self) and math.isfinite(float(self)):
            return float(self)
        return str(self)
