"""Turns the classes of a case into plain data and back. The library alone checks the values."""

import dataclasses
import os
import re
import types
import typing
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import yaml

from dualcell._library import CaseError

Number = float | str  # a text is a formula
Formula = float | str | Callable[..., float]
Point = Sequence[Number]
R = TypeVar("R", bound="Record")


@dataclasses.dataclass
class Record:
    """A map of the case file. A field that is None is left out, and `from_` stands for `from`."""

    def to_dict(self) -> dict[str, Any]:
        values = {f.name.rstrip("_"): getattr(self, f.name) for f in dataclasses.fields(self)}
        return {key: plain(value) for key, value in values.items() if value is not None}

    @classmethod
    def from_dict(cls: type[R], data: Mapping[str, Any]) -> R:
        hints = typing.get_type_hints(cls)
        names = {f.name.rstrip("_"): f.name for f in dataclasses.fields(cls)}
        values = {}
        for key, value in data.items():
            name = names.get(str(key).lower())
            if name is None or name in values:
                raise CaseError(
                    f"'{key}' is repeated, or no key of a {cls.__name__}: use {', '.join(names)}"
                )
            values[name] = typed(hints[name], value)
        return cls(**values)


def plain(value: Any) -> Any:
    """A copy in dicts, lists, numbers and texts. Functions and array meshes stay as they are."""
    if isinstance(value, Record):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return [plain(item) for item in value] if isinstance(value, list | tuple | range) else value


def typed(hint: Any, value: Any) -> Any:
    is_union = typing.get_origin(hint) in (typing.Union, types.UnionType)
    for option in typing.get_args(hint) if is_union else (hint,):
        origin, inner = typing.get_origin(option), typing.get_args(option)
        if origin is Sequence and isinstance(value, list):
            return [typed(inner[0], item) for item in value]
        if origin is Mapping and isinstance(value, Mapping):
            return {key: typed(inner[1], item) for key, item in value.items()}
        is_record = origin is None and isinstance(option, type) and issubclass(option, Record)
        if is_record and isinstance(value, Mapping):
            return option.from_dict(value)
    return value


def parse_yaml(text: str | bytes, source: str) -> Any:
    """As the library reads it: `no` and `010` are no special values, and keys are texts."""

    def convert(node: Any, depth: int) -> Any:
        if depth > 16:
            raise CaseError(f"{source}: more than 16 levels of nesting: flatten the file")
        if isinstance(node, yaml.MappingNode):
            pairs = {str(key.value): convert(item, depth + 1) for key, item in node.value}
            if len(pairs) < len(node.value):
                raise CaseError(f"{source}:{node.start_mark.line + 1}: a key is repeated: keep one")
            return pairs
        if isinstance(node, yaml.SequenceNode):
            return [convert(item, depth + 1) for item in node.value]
        word = node.value
        if node.style:
            return word
        if re.fullmatch(r"-?(0|[1-9][0-9]*)", word):
            return int(word)
        if re.fullmatch(r"-?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?", word):
            return float(word)
        return {"true": True, "false": False, "null": None, "~": None, "": None}.get(word, word)

    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except yaml.YAMLError as error:
        raise CaseError(f"{source}: {error}") from None
    if not isinstance(root, yaml.MappingNode):
        raise CaseError(f"{source}: a case is a map of keys, such as 'physics: maxwell-ez'")
    return convert(root, 0)
