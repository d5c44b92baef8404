"""Cuts the text of a table into lines and cells."""

import csv
import re
from dataclasses import dataclass

from dualcell._library import CaseError

NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*|,[0-9]+)?|[.,][0-9]+)([eEdD][-+]?[0-9]+)?")
GROUPED = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")  # Its mark may only part the thousands.

# What spreadsheets and programs write where they have no number: #N/A, #DIV/0!, ####, NaN.
SPREADSHEET_ERROR = r"#(?:N/A|N/D|NV|[A-Z/0]+[!?]|#{2,}(?=[,;\t]))"
NO_NUMBER = re.compile(rf"{SPREADSHEET_ERROR}|(?i:[-+]?(nan|inf)|n/?a|null|none)")
COMMENT = re.compile(rf"(?!{SPREADSHEET_ERROR})(?:^\s*(#+|%|!|//)|\s#(?![,;\t|]))")
SEPARATORS = (";", "\t", "|", " ", ",")  # Of two that do equally well, the first is taken.


def split(text: str, separator: str) -> list[str]:
    """Without the empty cells at the end. A space stands for any run of spaces and tabs."""
    if separator == " ":
        text = " ".join(text.split())
    elif separator == "|":
        text = text.strip().removeprefix("|")
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # A cell of this length is no number.
        cells = [text]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def count_numbers(cells: list[str]) -> int:
    return sum(bool(NUMBER.fullmatch(cell)) for cell in cells)


@dataclass
class Line:
    """A comment's text is without its mark, and other lines' without a comment at their end."""

    place: str
    text: str
    is_comment: bool
    separator: str = ","

    def __post_init__(self) -> None:
        self.cells = split(self.text, self.separator)

    def is_row(self) -> bool:
        """Whether it is meant as a row of data, though it may be a damaged one."""
        filled = [cell for cell in self.cells if cell]
        if self.is_comment or not filled:
            return False
        numbers = count_numbers(filled) + sum(bool(NO_NUMBER.fullmatch(cell)) for cell in filled)
        return bool(NUMBER.fullmatch(filled[0])) or numbers >= max(1, len(filled) / 2)

    def refusal(self, cause: str) -> CaseError:
        return CaseError(f"{self.place}: {cause}")


def separator_of(texts: list[str]) -> str:
    """The one that gives the most numbers, in a sample of the lines."""
    sample = texts[:: 1 + len(texts) // 200]
    counts = {mark: sum(count_numbers(split(text, mark)) for text in sample) for mark in SEPARATORS}
    best = max(SEPARATORS, key=lambda mark: counts[mark])
    is_aligned = any(re.search(r"[0-9]\t{2,}[-.0-9]", text) for text in sample)
    return " " if best == "\t" and is_aligned and counts[" "] == counts[best] else best


def lines_of(text: str, source: str) -> list[Line]:
    """Those that have a letter or a digit."""
    found = []
    for number, line in enumerate(text.replace("−", "-").splitlines(), 1):
        line = line.lstrip("\ufeff")
        mark = COMMENT.search(line)
        is_comment = bool(mark and mark[1])
        if mark:
            line = line[mark.end() :] if is_comment else line[: mark.start()]
        if re.search(r"[^\W_]", line):
            found.append((f"{source}:{number}", line, is_comment))
    separator = separator_of([line for _, line, is_comment in found if not is_comment])
    return [Line(*line, separator) for line in found]


def number_in(cell: str) -> float:
    return float(cell.lower().replace(",", ".").replace("d", "e"))


def check_marks(cells: list[tuple[str, Line]]) -> None:
    """Refuses a number like 1,550 in a table whose decimal mark is the other one."""
    marks = {mark for cell, _ in cells for mark in ".," if mark in cell}
    for mark in marks if len(marks) == 2 else ():
        marked = [(cell, line) for cell, line in cells if mark in cell]
        if all(GROUPED.fullmatch(cell) for cell, _ in marked):
            cell, line = marked[0]
            raise line.refusal(
                f"the '{mark}' in {cell} may part thousands or decimals: save the table without "
                "separators of thousands, and with one decimal mark"
            )
