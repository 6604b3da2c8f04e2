"""The sheets of Excel and OpenDocument workbooks as tables."""

import re
import zipfile
from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase
from itertools import islice
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from splitorder._support import InputError, did_you_mean, some_of

from .column import Column
from .sources import MOST_LINE_BYTES, MOST_SHEET_CELLS, check_size, too_long
from .table import TOP_ROWS, Score, Table, arrow_columns, cell_text


class SheetTable(Table):
    def __init__(self, sheet: Any, name: str, score: Score, visible: bool) -> None:
        self.sheet, self.visible = sheet, visible
        top = [[cell_text(cell) for cell in row] for row in islice(self._rows(), TOP_ROWS)]
        super().__init__(name, top, score)

    def _rows(self) -> Iterator[list[Any]]:
        if not self.sheet.height:
            return iter(())
        margin = [""] * self.sheet.start[1]  # The parser skips empty columns on the left.
        return (margin + row for row in self.sheet.iter_rows())

    def _read(self, positions: list[int]) -> list[Column]:
        body = islice(self._rows(), self.header_row + 1, None)
        rows = ([cell_text(row[position]) for position in positions] for row in body)
        return [Column.of(cells) for cells in arrow_columns(rows, len(positions))]


def sheets_of(path: Path, name: str, score: Score) -> list[Table]:
    if zipfile.is_zipfile(path):
        _check_workbook(path, name)
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    return [
        SheetTable(
            book.get_sheet_by_name(sheet.name),
            f"{name} (sheet {sheet.name})" if len(sheets) > 1 else name,
            score,
            sheet.visible == SheetVisibleEnum.Visible,
        )
        for sheet in sheets
    ]


def _xml_blocks(archive: zipfile.ZipFile, part: str, name: str) -> Iterator[bytes]:
    """Yield a part in blocks that each end with a whole cell or string."""
    rest, starts = b"", (b"<c", b"<si>", b"<x:", b"<row", b"<hyperlink", b"<merge")
    with archive.open(part) as file:
        while block := file.read(2**20):
            text = rest + block
            end = max(0, *map(text.rfind, starts))
            yield text[:end]
            if len(rest := text[end:]) > MOST_LINE_BYTES:
                raise too_long(name)
    yield rest


def _check_workbook(path: Path, name: str) -> None:
    """Measure a workbook before parsing it.

    The parser holds each sheet as a full grid out to its farthest cell, and copies a shared string
    into every cell that refers to it.
    """
    with zipfile.ZipFile(path) as archive:
        unpacked, packed = sum(part.file_size for part in archive.infolist()), path.stat().st_size
        check_size(name, unpacked, packed)
        cells = 0
        lengths: list[int] = []
        for part in filter(re.compile(r"(?i)xl/sharedStrings\.xml").match, archive.namelist()):
            for text in _xml_blocks(archive, part, name):
                lengths += map(len, text.split(b"<si>")[1:])
        long = {b"%d" % number: length for number, length in enumerate(lengths) if length > 500}
        for part in filter(re.compile(r"xl/worksheets/[^/]+\.xml").match, archive.namelist()):
            width = height = 0
            for text in _xml_blocks(archive, part, name):
                # A cell that is only formatted closes itself, and the parser passes it over.
                filled = re.findall(rb'c r="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)', text)
                for letters in {letters for letters, _ in filled}:
                    width = max(width, sum(26**i * (c - 64) for i, c in enumerate(letters[::-1])))
                height = max([height, *(int(row) for _, row in filled[-1:])])
                if long:
                    unpacked += sum(long.get(n, 0) for n in re.findall(rb't="s"><v>(\d+)', text))
            cells += width * height
    check_size(name, unpacked, packed)
    if cells > MOST_SHEET_CELLS:
        raise InputError(
            f"{name} spans {cells:,} cells, beyond the limit of {MOST_SHEET_CELLS:,}. "
            "Delete stray cells far from the table, or save the sheet as CSV."
        )


def pick_sheets(
    tables: list[Table], fits: Callable[[Table], bool], sheet: str | int | None, cure: str
) -> list[Table]:
    """Take the sheets asked for, or else the one that has the columns wanted."""
    sheets = {table.sheet.name: table for table in tables if isinstance(table, SheetTable)}
    if not sheets:
        return tables
    if sheet is not None:
        wanted = str(sheet).strip().lower()
        names = [name for name in sheets if name.strip().lower() == wanted]
        names = names or [name for name in sheets if fnmatchcase(name.lower(), wanted)]
        if not names:
            cure = f"Give `sheet` one of {some_of(sheets)}.{did_you_mean(wanted, sheets)}"
            raise InputError(f"There is no sheet {sheet!r}. {cure}")
        return [sheets[name] for name in names if fits(sheets[name])] or [sheets[names[0]]]
    fitting = [name for name, table in sheets.items() if fits(table)]
    fitting = [name for name in fitting if sheets[name].visible] or fitting
    if len(fitting) > 1:
        file = tables[0].name.rpartition(" (sheet ")[0]
        raise InputError(f"{file} has several sheets that fit: {some_of(fitting, 12)}. {cure}")
    if fitting:
        return [sheets[fitting[0]]]
    return [max(tables, key=lambda table: (table.score, bool(table.top)))]
