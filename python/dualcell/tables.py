"""Reads tables of n and k."""

import itertools
import json
import os
import re
import warnings
from pathlib import Path

from dualcell._cells import NUMBER, SEPARATORS, Line, count_numbers, lines_of, split
from dualcell._columns import KNOWN, Block
from dualcell._database import series_of_record
from dualcell._headings import AXES, meaning_of, unit_in_title, words_of
from dualcell._library import CaseError, ResultWarning
from dualcell._measurements import Series, Table, table_of

LONGEST_HEADING = 6  # words
DIMENSIONLESS = re.compile(r"\W*(a\.?u\.?|none|1)?\W*")


def phrases_of(text: str) -> list[str]:
    """Headings that only spaces part, as in 'Energy (eV) n k': each is the longest plain one."""
    words, phrases = re.findall(r"\S+(?:\s+[(\[].*?[)\]])?", text), []
    while words:
        starts = [" ".join(words[:count]) for count in range(1, LONGEST_HEADING + 1)]
        plain = [
            k for k, meaning in enumerate(map(meaning_of, starts)) if meaning and not meaning.rank
        ]
        last = max(plain, default=0)
        phrases.append(starts[last])
        words = words[last + 1 :]
    return phrases


def readings_of(line: Line) -> list[list[str]]:
    """The ways to cut a line into headings, which people often part otherwise than the rows."""
    marks = [mark for mark in (line.separator, *SEPARATORS) if mark != " " and mark in line.text]
    readings = [split(line.text, mark) for mark in dict.fromkeys(marks)]
    readings += [[cell for cell in cells if cell] for cells in readings]
    spaced = [re.split(r"\s{2,}", line.text.strip()), split(line.text, " "), phrases_of(line.text)]
    return readings + spaced


def count_understood(cells: list[str]) -> int:
    return sum(meaning_of(cell) is not None for cell in cells)


def is_whole_heading(cells: list[str]) -> bool:
    quantities = {meaning.quantity for meaning in map(meaning_of, cells) if meaning}
    return bool(quantities & AXES.keys() and quantities - AXES.keys())


def headings_in(line: Line, rows: list[Line]) -> list[str] | None:
    """The line's cells, if it names an axis and a value, and is not just a sentence about them."""
    width = max(len(row.cells) for row in rows)
    whole = [cells for cells in readings_of(line) if is_whole_heading(cells)]
    fitting = [cells for cells in whole if len(cells) == width]
    if fitting:
        return max(fitting, key=count_understood)
    for cells in whole:
        if len(cells) == width - 1 and [row.cells[0] for row in rows[:2]] in (
            ["0", "1"],
            ["1", "2"],
        ):
            return ["", *cells]  # R and pandas may leave out the heading of the rows' numbers.
        is_parted = cells == line.cells and line.separator != " " and not line.is_comment
        if is_parted or count_understood(cells) == len(cells):
            return cells
    return None


def with_units(headings: list[str], below: list[Line]) -> list[str]:
    """Adds the lines under a heading that have a cell for each column, such as one of units."""
    for line in below:
        is_aligned = line.separator != " " or len(line.cells) == len(headings)
        if is_aligned and 1 < len(line.cells) <= len(headings) and not line.is_comment:
            cells = ("" if DIMENSIONLESS.fullmatch(cell) else cell for cell in line.cells)
            pairs = itertools.zip_longest(headings, cells, fillvalue="")
            headings = [f"{heading} {cell}".strip() for heading, cell in pairs]
    return headings


def unit_in(titles: list[Line]) -> str | None:
    return next(filter(None, (unit_in_title(line.text) for line in reversed(titles))), None)


def headed_block(above: list[Line], rows: list[Line]) -> Block | None:
    for k, line in reversed(list(enumerate(above))):
        if headings := headings_in(line, rows):
            unit = unit_in(above[:k] + above[k + 1 :])
            return Block(line, with_units(headings, above[k + 1 :]), rows, unit)
    return None


def bare_block(titles: list[Line], rows: list[Line]) -> Block:
    """Rows without a heading are the wavelength, n and k, unless a title hints otherwise."""
    width, unit = len(rows[0].cells), unit_in(titles)
    for line in titles[-1:]:
        fitting = [cells for cells in readings_of(line) if len(cells) == width]
        if fitting and (
            count_understood(max(fitting, key=count_understood)) or not line.is_comment
        ):
            return Block(line, max(fitting, key=count_understood), rows, unit)
    for line in titles:
        hints = {"eps", "e1e2", "alpha"} | (set() if unit else {"ev", "thz", "percm"})
        if hints & set(words_of(line.text)):
            raise line.refusal(f"'{line.text.strip():.60}' is no heading: add one, with {KNOWN}")
    first = f"({unit})" if unit else "wl"
    indent = list(itertools.takewhile(lambda cell: not cell, rows[0].cells))
    return Block(rows[0], [*indent, first, "n", "k"][: max(width, 2)], rows, unit)


def runs_of(lines: list[Line]) -> list[tuple[list[Line], list[Line]]]:
    """Each run of rows, with the text above it. Text after the last one is a footnote."""
    runs = []
    above: list[Line] = []
    for is_row, group in itertools.groupby(lines, Line.is_row):
        if is_row:
            runs.append((above, list(group)))
        else:
            above = list(group)
    return runs


def without_titles(lines: list[Line]) -> list[Line]:
    """Makes comments of the lines before the table that only look like rows, as 'Run 7' does."""
    runs = runs_of(lines)
    heading = next((b.line for b in itertools.starmap(headed_block, runs) if b), None)
    numeric = [line for line in lines if line.is_row() and count_numbers(line.cells) > 1]
    pure = [line for line in numeric if all(NUMBER.fullmatch(c) for c in line.cells if c)]
    if heading and (len(pure) < 2 or lines.index(heading) < lines.index(pure[1])):
        start = lines.index(heading)
    else:
        start = lines.index(numeric[0]) if numeric and lines[0].separator == " " else 0
    for line in lines[:start]:
        line.is_comment |= line.is_row()
    return lines


def series_of_table(text: str, source: str) -> list[Series]:
    blocks: list[Block] = []
    for above, rows in runs_of(without_titles(lines_of(text, source))):
        if block := headed_block(above, rows):
            blocks.append(block)
        elif not blocks:
            blocks.append(bare_block(above, rows))
        elif stray := next((line for line in above if not line.is_comment), None):
            raise stray.refusal(
                f"'{stray.text.strip():.60}' is no row of numbers, and no heading that is "
                f"understood: mend or remove it. The headings are {KNOWN}"
            )
        else:
            blocks[-1].rows += rows
    if not blocks:
        raise CaseError(f"{source}: there are no rows of numbers: give the columns {KNOWN}")
    return [series for block in blocks for series in block.series()]


def read_table(path: str | os.PathLike[str]) -> Table:
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise CaseError(f"{path}: {error.strerror}: check the path") from None
    text, source = data.decode(json.detect_encoding(data), "backslashreplace"), os.fspath(path)
    if "\0" in text:
        raise CaseError(f"{path}: this is no text: save the table as CSV")
    reader = (
        series_of_record if re.search(r"^DATA:\s*(#.*\s*)*[-\[]", text, re.M) else series_of_table
    )
    return table_of(reader(text, source), source)


def read_nk(path: str | os.PathLike[str]) -> Table:
    """The wavelengths, n and k of a table or of a record of refractiveindex.info.

    Wavelengths stay in the table's unit, and energies and frequencies become µm. The result's
    `unit` is that unit, or None if the table states none.
    """
    table = read_table(path)
    for fault in itertools.islice(table.faults.values(), 1):
        warnings.warn(fault, ResultWarning, stacklevel=2)
    return table
