"""Volumes, costs and quantities, with a decimal point or a decimal comma."""

import re
from unicodedata import normalize

import numpy as np
import pandas as pd

from splitorder._support import InputError

from .tables import Column, Table, TextTable


def positive_numbers(
    cells: pd.Series, what: str, table: Table, or_zero: bool = False
) -> np.ndarray:
    """Read a column in the one way that suits all its cells. Its index is the rows' numbers."""
    texts = [
        re.sub(r"[\s'’$€£¥]|^[A-Z]{3}|[A-Z]{3}$", "", normalize("NFKC", cell)) for cell in cells
    ]
    point = np.array([_number(text, ".", ",") for text in texts])
    comma = np.array([_number(text, ",", ".") for text in texts])
    numbers = min(point, comma, key=lambda reading: np.isnan(reading).sum())
    for at in np.flatnonzero(~(np.isfinite(numbers) & ((numbers > 0) | (numbers == 0) & or_zero))):
        fault = f"the {what} {cells.iloc[at][:30]!r}" if cells.iloc[at] else f"no {what}"
        raise InputError(
            f"{table.place(cells.index[at])} has {fault}. "
            "Give a positive number, written like the others."
        )
    if not np.isnan(point + comma).any():
        # 1.250 is a fraction, except in a file whose semicolons suggest a decimal comma.
        european = isinstance(table, TextTable) and table.separator == ";"
        # So do forecasts that are otherwise whole numbers.
        european |= what == "forecast" and (point == comma).any()
        for at in np.flatnonzero(point != comma):
            if european or "," in texts[at]:
                raise InputError(
                    f"{table.place(cells.index[at])} has the {what} {cells.iloc[at]!r}, which may "
                    f"be {point[at]:g} or {comma[at]:g}. Write it without a thousands separator, "
                    "or with four decimals."
                )
    return numbers


def quantities(column: Column) -> np.ndarray:
    """Read quantities well enough to compare them with zero or each other. NaN if unreadable."""
    text = column.values.to_pandas().str.replace("−", "-")
    text = text.str.replace(r"^\((.*)\)$|^([\d.,]+)-$", r"-\1\2", regex=True)
    digits = text.str.extract(r"^([-+]? ?\d*[.,]?\d+)", expand=False)
    numbers = pd.to_numeric(digits.str.replace(",", ".").str.replace(" ", ""), errors="coerce")
    return numbers.to_numpy(np.float32, na_value=np.nan)[column.codes]


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+(]?[\d.,' ]*\d\)?", cell))


def holds_numbers(table: Table, position: int) -> bool:
    cells = list(filter(None, table.sample(position)))
    return bool(table.header[position] and cells) and all(map(is_number, cells))


def _number(text: str, decimal: str, thousands: str) -> float:
    whole = rf"[1-9]\d{{0,2}}([{thousands}]\d{{3}})+|\d*"
    if not re.fullmatch(rf"[-+]?(?=[{decimal}]?\d)({whole})([{decimal}]\d*)?([eE][-+]?\d+)?", text):
        return np.nan
    return float(text.replace(thousands, "").replace(decimal, "."))
