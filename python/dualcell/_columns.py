"""Reads a block of rows by the headings above it."""

import warnings
from dataclasses import dataclass

import numpy as np

from dualcell._cells import NUMBER, Line, check_marks, number_in
from dualcell._headings import AXES, METRES, MICRONS_AT_ONE, Meaning, meaning_of
from dualcell._library import Numbers, ResultWarning
from dualcell._measurements import Series

# The columns that give the material, from the most direct to the least. Only the last two have no
# loss.
CHOICES = (("n", "k"), ("eps1", "eps2"), ("n", "eps2"), ("n", "alpha"), ("k",), ("n",), ("eps1",))
KNOWN = "wl, with a unit such as (nm), or energy (eV); and n and k, or eps1 and eps2"


@dataclass
class Column:
    number: int  # from 0
    heading: str
    meaning: Meaning | None

    def __str__(self) -> str:
        return f"column {self.number + 1}" + (f" ('{self.heading:.60}')" if self.heading else "")

    def is_axis(self) -> bool:
        return self.meaning is not None and self.meaning.quantity in AXES

    def cell(self, row: Line) -> str:
        return row.cells[self.number] if self.number < len(row.cells) else ""

    def values(self, rows: list[Line]) -> Numbers:
        for row in rows:
            if not NUMBER.fullmatch(cell := self.cell(row)):
                found = f"'{cell:.60}', which is no number" if cell else "no value"
                raise row.refusal(f"{self} has {found}: mend or remove the row")
        return np.array([number_in(self.cell(row)) for row in rows])

    def only_counts(self, rows: list[Line]) -> bool:
        """Whether it numbers the rows as pandas and R do, or has neither values nor a meaning."""
        cells = [self.cell(row) for row in rows]
        is_named = self.heading.lower() not in ("", "#", "index", "no", "no.", "unnamed: 0")
        counts = self.number == 0 and not is_named and all(cell.isdigit() for cell in cells)
        return counts or not (self.meaning or any(cells))


@dataclass
class Block:
    """`unit` is one that a title states."""

    line: Line
    headings: list[str]
    rows: list[Line]
    unit: str | None

    def groups(self) -> list[list[Column]]:
        """Tables may stand side by side, each with wavelengths of its own."""
        columns = [Column(k, text, meaning_of(text)) for k, text in enumerate(self.headings)]
        groups: list[list[Column]] = [[]]
        for column in columns:
            kinds = {each.is_axis() for each in groups[-1] if each.meaning}
            follow = [each for each in columns[column.number :] if each.meaning]
            if column.is_axis() and len(kinds) == 2 and not all(map(Column.is_axis, follow)):
                groups.append([])
            if not column.only_counts(self.rows):
                groups[-1].append(column)
        return groups

    def only(self, group: list[Column], quantity: str) -> Column:
        ranked = [
            (c.meaning.rank, c) for c in group if c.meaning and c.meaning.quantity == quantity
        ]
        best, *others = (column for rank, column in ranked if rank == min(r for r, _ in ranked))
        if others:
            raise self.line.refusal(f"{best} and {others[0]} both give {quantity}: keep one")
        return best

    def axis(self, group: list[Column]) -> tuple[Column, str | None]:
        """A wavelength comes before an energy, and one with a unit before one without."""
        axes = [(c, c.meaning) for c in group if c.meaning and c.is_axis()]
        if not axes:
            unknown = next((f"{c} is not understood, so " for c in group if not c.meaning), "")
            raise self.line.refusal(f"{unknown}no column is the wavelength: use {KNOWN}")
        column, meaning = min(axes, key=lambda a: (a[1].quantity != "wavelength", not a[1].unit))
        if not meaning.unit and self.unit:
            meaning = meaning_of(f"{meaning.quantity} ({self.unit})") or meaning
        if not meaning.unit and meaning.quantity != "wavelength":
            raise self.line.refusal(f"{column} needs its unit, as in 'Energy (eV)' or 'f (THz)'")
        return column, meaning.unit

    def quantities(self, group: list[Column]) -> tuple[str, ...]:
        """Where no column gives the loss, one that is not understood might, and is refused."""
        present = {column.meaning.quantity for column in group if column.meaning}
        chosen = next((choice for choice in CHOICES if present.issuperset(choice)), ())
        for column in group:
            if not column.meaning and len(chosen) < 2:
                raise self.line.refusal(f"{column} is not understood: remove it, or use {KNOWN}")
            if not column.meaning:
                doubt = f"{self.line.place}: {column} is not understood, and is not used"
                warnings.warn(doubt, ResultWarning, stacklevel=2)
        if not chosen:
            raise self.line.refusal(f"there are no values of n under this heading: use {KNOWN}")
        return chosen

    def group_series(self, group: list[Column], rows: list[Line]) -> list[Series]:
        axis, unit = self.axis(group)
        columns = {quantity: self.only(group, quantity) for quantity in self.quantities(group)}
        wavelengths = axis.values(rows)
        found = {quantity: column.values(rows) for quantity, column in columns.items()}
        check_marks([(c.cell(row), row) for c in (axis, *columns.values()) for row in rows])
        if unit in MICRONS_AT_ONE:
            wavelengths, unit = MICRONS_AT_ONE[unit] / wavelengths, "µm"
        if "eps1" in found:
            index = np.sqrt(found.pop("eps1") + 1j * found.pop("eps2", 0))
            found = {"n": index.real, "k": index.imag}
        if "eps2" in found:
            found["k"] = found.pop("eps2") / (2 * found["n"])
        if "alpha" in found:
            meaning = columns["alpha"].meaning
            if not (unit and meaning and meaning.unit):
                raise self.line.refusal(f"with an absorption coefficient, {axis} needs its unit")
            ratio = METRES[unit] / METRES[meaning.unit.removeprefix("1/")]
            found["k"] = found.pop("alpha") * ratio * wavelengths / (4 * np.pi)
        places = [row.place for row in rows]
        return [Series(name, wavelengths, values, unit, places) for name, values in found.items()]

    def series(self) -> list[Series]:
        for row in self.rows:
            is_short = len(row.cells) < len(self.headings) and row.separator == " "
            if is_short or len(row.cells) > len(self.headings):
                comma = row.separator == "," and "." not in row.text
                hint = "; with a decimal comma, separate the columns by semicolons" if comma else ""
                raise row.refusal(
                    f"'{row.text.strip():.60}' has {len(row.cells)} cells, and the columns are "
                    f"{', '.join(self.headings):.200}: give each column a heading and a value{hint}"
                )
        groups, series = self.groups(), []
        for group in groups:
            rows = [row for row in self.rows if not groups[1:] or any(c.cell(row) for c in group)]
            with np.errstate(all="ignore"):  # What is not finite is refused later, by its row.
                series += self.group_series(group, rows)
        for quantity in "nk" if groups[1:] else "":
            if sum(each.quantity == quantity for each in series) > 1:
                raise self.line.refusal(f"two of these columns give {quantity}: keep one")
        return series
