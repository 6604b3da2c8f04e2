"""Rules, costs, and lists of SKUs."""

from pathlib import Path

import pandas as pd

from splitorder._support import InputError
from splitorder.reading.headers import lacking
from splitorder.reading.numbers import positive_numbers
from splitorder.reading.tables import Column, Source, TextTable, guarded, tables_of
from splitorder.reading.vocabulary import find

from .rows import is_total, read_table, require_filled


def read_rules(source: Source, *, encoding: str | None = None) -> pd.DataFrame:
    """Read rules into the text columns `sku`, `category`, `dc` and `rule`.

    Parameters
    ----------
    source
        A file or a DataFrame. Each row has a SKU or a category, a DC, and `require` or `forbid`.
    encoding
        The encoding of a text file that is not UTF-8.
    """
    rows, table, _ = read_table(source, "rules", ["dc", "rule"], ["sku", "category"], encoding)
    rows = _without_total(rows, "rule")
    rows = rows.reindex(columns=["sku", "category", "dc", "rule"], fill_value="").astype(str)
    rows["rule"] = rows["rule"].str.lower()
    require_filled(rows, ["dc", "rule"], table)
    for row, sku, category, _, rule in rows.itertuples():
        if bool(sku) == bool(category):
            raise InputError(f"{table.place(row)} must name either a sku or a category. Give one.")
        if rule not in ("require", "forbid"):
            raise InputError(f"{table.place(row)} has the rule {rule!r}. Write require or forbid.")
    return rows.reset_index(drop=True)


def read_costs(source: Source, *, encoding: str | None = None) -> pd.DataFrame:
    """Read the cost of a shipment into the columns `dc`, `region` and `cost`.

    Parameters
    ----------
    source
        A file or a DataFrame. The region is optional, and a blank one stands for any other.
    encoding
        The encoding of a text file that is not UTF-8.
    """
    rows, table, _ = read_table(source, "costs", ["dc", "cost"], ["region"], encoding)
    rows = _without_total(rows, "region")
    rows = rows.reindex(columns=["dc", "region", "cost"], fill_value="").astype(str)
    require_filled(rows, ["dc"], table)
    if rows.empty:
        raise InputError(f"{table.name} lists no cost. Give it a row for each DC.")
    rows = rows.assign(cost=positive_numbers(rows["cost"], "cost", table)).drop_duplicates()
    for row, dc, region, _ in rows[rows.duplicated(["dc", "region"])].itertuples():
        route = f"{dc!r} to {region!r}" if region else repr(dc)
        raise InputError(f"{table.place(row)} gives a second cost for {route}. Keep one.")
    return rows.reset_index(drop=True)


def read_names(path: Path) -> list[str]:
    """Read SKUs or patterns: one a line, or the SKU column of a table."""
    names = []
    for table, *_ in tables_of(path, lambda row: 10 * len(find(row, "list of skus")), None):
        with guarded(table.name):
            if table.score:
                cells = table.read(find(table.header, "list of skus")[:1]).popitem()[1]
            elif isinstance(table, TextTable):
                cells = table.checked(Column.of(table.path.read_text("utf-8-sig").split("\n")))
            else:
                raise lacking(table, "column 'sku'", "Put that header above the SKUs to exclude.")
            names += cells.tidy().tolist()
    return names


def _without_total(rows: pd.DataFrame, blank_in_total: str) -> pd.DataFrame:
    if len(rows) > 1:
        last = rows.iloc[-1]
        if any(map(is_total, last)) and (not last.get(blank_in_total) or not last["dc"]):
            return rows.iloc[:-1]
    return rows
