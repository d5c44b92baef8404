"""Reads tables of n and k."""

import os
import re
from pathlib import Path

import numpy as np

from dualcell._library import CaseError, Numbers

NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
HEADINGS = {"wl": "wl", "wavelength": "wl", "lambda": "wl", "λ": "wl", "n": "n", "k": "k"}


def decode(data: bytes) -> str:
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", errors="replace")
    return data.decode("utf-8-sig", errors="replace")


def cells_of(line: str) -> list[str]:
    """A comma separates cells only where nothing else does."""
    line = line.partition("#")[0].strip()
    if re.search("[;\t|]", line):
        cells = re.split("[;\t|]", line)
    elif '"' in line:
        cells = [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|([^,"\s]+)', line)]
    else:
        spaced = re.search(r"\d\s+[-+\d]", line) or "," not in line
        cells = line.split() if spaced else line.split(",")
    cells = [cell.strip().strip('"') for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def columns_of(cells: list[str]) -> list[str] | None:
    """The names in a heading, or None for a title."""
    words = [re.split(r"[\s(\[,/_]", cell.lower())[0] for cell in cells]
    names = [HEADINGS.get(word, word) for word in words if word]
    return names if len(names) > 1 and {"n", "k"} & set(names) and len(names) <= 4 else None


def read_nk(path: str | os.PathLike[str]) -> tuple[Numbers, Numbers, Numbers]:
    """The wavelengths, n and k of a table: three columns, or a block for n and one for k."""
    try:
        lines = decode(Path(path).read_bytes()).splitlines()
    except OSError as error:
        raise CaseError(f"{path}: {error.strerror}: check the path") from None
    found: dict[str, dict[float, float]] = {"n": {}, "k": {}}
    columns = None
    for number, line in enumerate(lines, 1):
        cells, place = cells_of(line), f"{path}:{number}"
        if not cells:
            continue
        if not all(NUMBER.fullmatch(cell) for cell in cells):
            heading = columns_of(cells)
            if columns and (not heading or any(map(NUMBER.fullmatch, cells))):
                raise CaseError(f"{place}: '{line[:60]}' is no row of numbers: mend or remove it")
            if heading and "wl" not in heading:
                raise CaseError(f"{place}: no column is the wavelength: head it 'wl'")
            columns = heading or columns
            continue
        columns = columns or ["wl", "n", "k"][: max(len(cells), 2)]
        if len(cells) != len(columns):
            raise CaseError(
                f"{place}: {len(cells)} numbers, where {', '.join(columns)} are expected: "
                "with a decimal comma, separate the columns by semicolons"
            )
        row = {name: float(c.replace(",", ".")) for name, c in zip(columns, cells, strict=True)}
        if not (row["wl"] > 0 and all(0 <= value < np.inf for value in row.values())):
            raise CaseError(f"{place}: the wavelength must be positive, and n and k not negative")
        for name in found.keys() & row.keys():
            if found[name].setdefault(row["wl"], row[name]) != row[name]:
                raise CaseError(f"{place}: a second {name} for this wavelength: head each block")
    if not found["n"]:
        raise CaseError(f"{path}: there are no values of n: give the columns wl, n and k")
    wavelengths, n = np.array(sorted(found["n"].items())).T
    if not found["k"]:
        return wavelengths, n, np.zeros_like(n)
    known, k = np.array(sorted(found["k"].items())).T
    both = (known[0] <= wavelengths) & (wavelengths <= known[-1])
    return wavelengths[both], n[both], np.interp(wavelengths[both], known, k)
