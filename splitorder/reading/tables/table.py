"""What every format is read through: the top rows to find a header in, then whole columns."""

import datetime
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Container, Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from splitorder._support import InputError, warn

from .column import Column
from .sources import MOST_CELL_LENGTH, too_long

TOP_ROWS = 100

# How much a row looks like the header that the caller wants: 0 for not at all.
Score = Callable[[Sequence[str]], int]


class Table(ABC):
    """A text file, a sheet or a frame. Its header is the top row that scores best."""

    def __init__(self, name: str, top: list[list[str]], score: Score) -> None:
        self.name = name
        self.top = top
        self.notes: list[str] = []
        self.siblings: list[Table] = []  # A workbook's other sheets.
        widths = [sum(map(bool, row)) for row in top]
        scores = [score(row) for row in top]
        for at in (at for at, points in enumerate(scores) if points):
            # A word such as "Item" in a row of data does not make that row the header.
            if scores[at] < 10 or (max([0, *widths[:at]]) >= widths[at] and self.is_data(at)):
                scores[at] = 0
        self.score = max(scores, default=0)
        if not self.score:  # Take the first row that is wider than a title.
            scores = [
                width >= max(2, 0.6 * max(widths)) or width == max(widths) for width in widths
            ]
        self.header_row = scores.index(max(scores)) if top else 0
        self.header = [cell.strip() for cell in top[self.header_row]] if top else []

    def is_data(self, at: int, only: Container[int] | None = None) -> bool:
        """Whether a top row, or some of its cells, hold values and not the names of columns."""
        others = [row for row in self.top if row != self.top[at]]

        def shape(cell: str) -> str:
            return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "9", cell))

        def is_value(position: int, cell: str) -> bool:
            column = [row[position] for row in others if position < len(row)]
            alike = "9" in shape(cell) and shape(cell) in map(shape, column)
            return alike or cell in column or bool(re.search(r"@.+\.|\d{3}|^[\W\d]*\d$", cell))

        cells = enumerate(self.top[at])
        return any(is_value(p, cell) for p, cell in cells if cell and (only is None or p in only))

    def drop_header(self) -> None:
        """Take the header for the first row of data, and call the columns by their numbers."""
        self.header_row -= 1
        self.header = [str(position + 1) for position in range(len(self.header))]

    def sample(self, position: int) -> list[str]:
        """The first cells below a header."""
        body = (row for row in self.top[self.header_row + 1 :] if any(row))
        return [row[position].strip() for row in body if position < len(row)]

    def read(self, positions: Iterable[int], optional: Container[int] = ()) -> dict[int, Column]:
        """Read these columns below the header, empty rows included.

        Those that are `optional` come back blank if they cannot be read.
        """
        wanted, columns = sorted(set(positions)), {}
        for position, column in zip(wanted, self._read(wanted), strict=True):
            try:
                columns[position] = self.checked(column)
            except InputError:
                if position not in optional:
                    raise
                columns[position] = Column.full(len(column))
                warn(
                    f"The column {self.header[position]!r} of {self.name} cannot be read, and is "
                    "left out. If the file is not UTF-8, give its `encoding`."
                )
        return columns

    def glance(self, positions: Collection[int]) -> dict[int, Column]:
        """Read columns that only a check needs, so none of them may stop the reading."""
        return self.read(positions, optional=positions) if positions else {}

    def checked(self, column: Column) -> Column:
        if pc.max(pc.utf8_length(column.values)).as_py() > MOST_CELL_LENGTH:
            raise too_long(self.name)
        return column

    def place(self, row: int) -> str:
        """Name a row below the header as a spreadsheet numbers it."""
        return f"{self.name}, row {self.header_row + row + 2}"

    @abstractmethod
    def _read(self, positions: list[int]) -> list[Column]: ...


def cell_text(value: Any) -> str:
    """Write a typed cell as a CSV would hold it."""
    if isinstance(value, str):
        return value
    if isinstance(value, float | np.floating):
        # Digits are lost, so show it in the form that gets ids refused.
        if abs(float(value)) >= 1e15:
            return f"{value:.14E}"
        return str(int(value)) if value.is_integer() else "" if np.isnan(value) else str(value)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, bytes):
        return value.decode("utf-8", "backslashreplace")
    return "" if value is None else str(value)


def arrow_columns(rows: Iterable[Sequence[str]], width: int) -> list[pa.ChunkedArray]:
    """Turn rows into columns, a batch at a time so that few Python strings live at once."""
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    remaining = iter(rows)
    while batch := list(islice(remaining, 50_000)):
        for position, column in enumerate(chunks):
            column.append(pa.array([row[position] for row in batch], pa.string()))
    return [pa.chunked_array(column, pa.string()) for column in chunks]
