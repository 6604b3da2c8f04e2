"""The sheets of Excel and OpenDocument workbooks as tables."""

import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from splitorder._support import InputError

from .column import Column
from .sources import MOST_LINE_BYTES, MOST_SHEET_CELLS, check_size, too_long
from .table import TOP_ROWS, Table, arrow_columns, cell_text


class SheetTable(Table):
    def __init__(self, cells: Any, name: str, visible: bool) -> None:
        self._cells = cells
        top = [[cell_text(cell) for cell in row] for row in islice(self._rows(), TOP_ROWS)]
        super().__init__(name, top, cells.name)
        self.visible = visible

    def _rows(self) -> Iterator[list[Any]]:
        if not self._cells.height:
            return iter(())
        margin = [""] * self._cells.start[1]  # The parser skips empty columns on the left.
        return (margin + row for row in self._cells.iter_rows())

    def _read(self, positions: list[int]) -> list[Column]:
        body = islice(self._rows(), self.header_row + 1, None)
        rows = ([cell_text(row[position]) for position in positions] for row in body)
        return [Column.of(cells) for cells in arrow_columns(rows, len(positions))]


def sheets_of(path: Path, name: str) -> list[Table]:
    if zipfile.is_zipfile(path):
        _check_workbook(path, name)
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    tables: list[Table] = [
        SheetTable(
            book.get_sheet_by_name(sheet.name),
            f"{name} (sheet {sheet.name})" if len(sheets) > 1 else name,
            sheet.visible == SheetVisibleEnum.Visible,
        )
        for sheet in sheets
    ]
    for table in tables:
        table.file, table.siblings = name, tables
    return tables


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
            "There may be stray cells far from the table. Export it as CSV."
        )
