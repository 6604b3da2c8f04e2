"""The hand-over as an Excel workbook."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from splitorder._support.errors import InputError
from splitorder._support.files import PathLike, replacing
from splitorder.model.allocation import Allocation

from .backtest import Backtest

MOST_ROWS, LONGEST_CELL, LONGEST_TITLE = 1_048_576, 32_767, 31


def write_workbook(
    path: PathLike,
    plan: Allocation,
    test: Backtest | None,
    moves: pd.DataFrame | None,
    notes: list[str],
) -> None:
    if plan.stocked.sum() >= MOST_ROWS or plan.skus.str.len().max() > LONGEST_CELL:
        raise InputError("The plan has more rows, or longer names, than Excel holds. Use a .csv.")
    with replacing(path) as scratch:
        book = xlsxwriter.Workbook(scratch, {"constant_memory": True})
        _summary(book, plan, test, moves, notes)
        if moves is not None:
            for title, action in (("Additions", "add"), ("Removals", "remove")):
                rows = moves.loc[moves["action"] == action, ["sku", "dc", "saving", "reason"]]
                header = ["sku", "dc", "forecast saving per 1,000 orders", "reason"]
                _table(book, title, header, rows.itertuples(index=False))
        _table(book, "Plan", ["sku", "dc"], plan.to_frame().itertuples(index=False))
        for dc, skus in plan.to_dict().items():
            _table(book, _free_title(book, dc), ["sku"], ([sku] for sku in skus))
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None


def _summary(
    book: xlsxwriter.Workbook,
    plan: Allocation,
    test: Backtest | None,
    moves: pd.DataFrame | None,
    notes: list[str],
) -> None:
    rows: list[Sequence[Any]] = [["Method", plan.details.get("method", "")]]
    rows += [["SKUs", len(plan.skus)]]
    rows += [[f"SKUs in {dc}", len(skus)] for dc, skus in plan.to_dict().items()]
    if moves is not None:
        actions = moves["action"].tolist()
        rows += [["Additions", actions.count("add")], ["Removals", actions.count("remove")]]
    if test is not None:
        rows += [[], ["Backtest", "Estimate", "95% interval: low", "95% interval: high"]]
        rows += [[f"Saving, in {test.unit}", *test.saving], []]
        rows += [["On the backtest's later orders", "Today", "Proposed"]]
        rows += list(test.table().itertuples())
    sheet = _table(book, "Summary", ["Summary", "", "", ""], rows, first_width=52)
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    for row, note in enumerate(notes, len(rows) + 2):
        sheet.set_row(row, 15 * (len(note) // 48 + 1))
        sheet.write_string(row, 0, note, wrapped)


def _table(
    book: xlsxwriter.Workbook,
    title: str,
    header: list[str],
    rows: Iterable[Sequence[Any]],
    first_width: int = 24,
) -> Any:
    sheet = book.add_worksheet(title)
    bold = book.add_format({"bold": True, "bottom": 1, "text_wrap": True})
    # Cells are typed as text, so that Excel neither runs =1+1 nor turns 007 into 7 on an edit.
    text = book.add_format({"num_format": "@"})
    whole, decimal = (book.add_format({"num_format": form}) for form in ("#,##0", "#,##0.000"))
    sheet.set_column(0, 0, first_width)
    sheet.set_column(1, len(header), 20)
    sheet.freeze_panes(1, 0)
    sheet.write_row(0, 0, header, bold)
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(row, column, cell, text)
            elif math.isfinite(cell):
                sheet.write_number(row, column, cell, whole if isinstance(cell, int) else decimal)
    return sheet


def _free_title(book: xlsxwriter.Workbook, dc: str) -> str:
    """The DC's name, as far as Excel allows it as a sheet's title."""
    taken = {sheet.name.lower() for sheet in book.worksheets()} | {"history"}
    stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", dc)[: LONGEST_TITLE - 5].strip("'") or "DC"
    titles = (stem if number == 1 else f"{stem} ({number})" for number in range(1, 1000))
    return next(title for title in titles if title.lower() not in taken)
