"""Prints docs/reference.md, from the package's docstrings."""

import dataclasses
import inspect
from collections.abc import Iterator
from typing import Any

import dualcell

INTRODUCTION = """\
# Python reference

`python/reference.py` makes this page from the docstrings.
[Python](python.md) shows how the parts work together.
"""
TOPICS = {
    "Jobs": ("simulation",),
    "Results": (
        "results",
        "objective",
    ),
    "Cases": ("case", "ports", "materials", "meshes"),
    "Shapes and layouts": ("shapes", "layout", "components"),
    "Measured materials": ("fit", "tables"),
    "Errors": ("_library",),
}


def call_of(name: str, item: Any) -> str:
    """Without types. A case's parts have None for whatever is not given, which is left out."""
    if isinstance(item, property) or (inspect.isclass(item) and issubclass(item, Exception)):
        return name
    shown: list[str] = []
    for parameter in inspect.signature(item).parameters.values():
        is_implied = dataclasses.is_dataclass(item) and parameter.default is None
        default = parameter.empty if is_implied else parameter.default
        if parameter.kind == parameter.KEYWORD_ONLY and "*" not in shown:
            shown.append("*")
        if parameter.name != "self":
            shown.append(str(parameter.replace(annotation=parameter.empty, default=default)))
    return f"{name}({', '.join(shown)})"


def text_of(name: str, item: Any) -> str:
    if not item.__doc__ or item.__doc__.startswith(f"{name}("):
        raise ValueError(f"{name} has no docstring: give it one")
    paragraphs = inspect.cleandoc(item.__doc__).split("\n\n")
    return " ".join(" ".join(paragraph.split()) for paragraph in paragraphs)


def members_of(item: Any) -> list[str]:
    """The methods and properties. Those that all parts of a case share stand under Case."""
    if not inspect.isclass(item):
        return []
    owners = (item, *item.__bases__) if item is dualcell.Case else (item,)
    return [
        key
        for owner in owners
        for key, member in vars(owner).items()
        if not key.startswith("_")
        and key not in inspect.get_annotations(owner)
        and (isinstance(member, property) or inspect.isroutine(member))
    ]


def entry(name: str, item: Any) -> Iterator[str]:
    is_made_by_jobs = item in (dualcell.Result, dualcell.PoleFit)
    yield f"### `{name if is_made_by_jobs else call_of(name, item)}`\n\n{text_of(name, item)}\n"
    members = {key: getattr(item, key) for key in members_of(item)}
    rows = [f"- `{call_of(key, each)}`: {text_of(key, each)}" for key, each in members.items()]
    if rows:
        yield "\n".join(rows) + "\n"


def page() -> str:
    items = {name: getattr(dualcell, name) for name in dualcell.__all__}
    topic_of = {f"dualcell.{module}": topic for topic in TOPICS for module in TOPICS[topic]}
    parts = [INTRODUCTION]
    for topic in TOPICS:
        parts.append(f"## {topic}\n")
        for name, item in items.items():
            if topic_of[item.__module__] == topic:
                parts += entry(name, item)
    return "\n".join(parts)


if __name__ == "__main__":
    print(page(), end="")
