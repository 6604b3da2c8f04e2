"""A stock report as a plan: which columns hold the stock, and what counts as a placement."""

import numpy as np
import pandas as pd

from splitorder._support import InputError, counted, some_of, warn
from splitorder.reading.dates import read_dates
from splitorder.reading.headers import Candidates
from splitorder.reading.numbers import holds_numbers, is_number
from splitorder.reading.tables import Column, Table
from splitorder.reading.vocabulary import NEGATIVE, candidates, is_a

from .rows import SideTable, is_total


def _is_stock(cell: str) -> bool:
    return not cell or is_number(cell) or is_a(cell, "not stocked")


def stock_columns(table: Table, found: Candidates) -> Candidates:
    """A stock report has a column of quantities beside its DCs, or one for each DC."""
    header = table.header
    if found["dc"] and candidates(header, "stock"):
        roles = "stock", "date", "condition", "bin"
        return {role: [group[:1] for group in candidates(header, role)] for role in roles}
    if found["dc"]:
        _warn_of_zeros(table, {p for groups in found.values() for group in groups for p in group})
        _warn_of_days(table)
        return {}
    skus = list(filter(None, table.sample(found["sku"][0][0])))
    # Several rows for each SKU suggest a column of DCs under an unknown header.
    one_row_each = len(set(skus)) >= 0.75 * len(skus)

    def is_dc(position: int, name: str) -> bool:
        cells = table.sample(position)
        if [position] in found["sku"] or not (name and any(cells) and all(map(_is_stock, cells))):
            return False
        marked = is_a(name, "of a dc") or any(is_a(cell, "not stocked") for cell in cells)
        other = is_a(name, "harmless", "volume", "catalog id", "on hand", "available", "not a dc")
        return marked or (one_row_each and not other)

    each = [p for group in candidates(header, "stock in a dc") for p in group]
    each = each or [p for p, name in enumerate(header) if is_dc(p, name)]
    dcs = {f"in {header[p]}": [[p]] for p in each}
    return {"dc": found["sku"]} | dcs if len(dcs) > 1 else {}


def _warn_of_zeros(table: Table, used: set[int]) -> None:
    numeric = [p for p in range(len(table.header)) if p not in used and holds_numbers(table, p)]
    columns = table.glance(numeric)
    if unsure := [table.header[p] for p in columns if not columns[p].matches("^[^-]*[1-9]").all()]:
        warn(
            f"Every row of {table.name} counts as a placement, whatever its numbers in "
            f"{some_of(unsure)}. If one of those is the stock, head it 'stock'."
        )


def _warn_of_days(table: Table) -> None:
    dated = [group[0] for group in candidates(table.header, "date")][:1]
    for position, dates in table.glance(dated).items():
        if dates[~dates.blank()].count_distinct() > 1:
            warn(
                f"Every row of {table.name} counts as a placement, whatever its "
                f"{table.header[position]!r}. If it lists several days' stock, keep only the last."
            )


def placements(report: SideTable) -> pd.DataFrame:
    """Where a stock report has each SKU."""
    rows, table, headers = report
    rows = rows[rows["sku"] != ""]
    cure = ""
    if any(role.startswith("in ") for role in rows):
        cure = " If one of those columns is no DC, delete it."
        rows = rows[~rows["sku"].map(is_total)].drop(columns="dc")
        rows = rows.melt("sku", var_name="dc", value_name="stock", ignore_index=False)
        rows["dc"] = rows["dc"].map(headers)
    elif "stock" not in rows:
        return rows
    places = [role for role in ("sku", "dc", "bin") if role in rows]
    negative = Column.of(rows["stock"]).matches(NEGATIVE) & rows.duplicated(places, False)
    if negative.sum() > 2 + len(rows) / 4:
        raise InputError(
            f"{table.name} has {counted(negative.sum(), 'negative number')}, so it seems to list "
            "movements of stock. Export the stock on hand, or sum them by SKU and DC."
        )
    when = ""
    if "date" in rows:  # A ledger has rows for each day, and each bin's last day counts.
        when = f" on its last {headers['date']!r}"
        dates, where = Column.of(rows["date"]), f"{headers['date']!r} of {table.name}"
        (seconds,) = read_dates([dates], [where], None)
        days = pd.Series(np.nan_to_num(seconds), rows.index)
        rows = rows[days == days.groupby([rows[role] for role in places]).transform("max")]
    if "condition" in rows:
        rows = rows[~rows["condition"].map(lambda text: is_a(text, "unsellable"))]
    for row in rows.index[~rows["stock"].map(_is_stock).astype(bool)]:
        raise InputError(f"{table.place(row)} has a stock that is no number. Mend it, or empty it.")
    listed = rows["stock"].map(is_number).astype(bool)
    # A report that says "not stocked" tells a SKU that is not carried from one that has sold out.
    tells = (~listed & (rows["stock"] != "")).any()
    held = listed if tells else listed & rows["stock"].str.match(r"[^-(]*[1-9]")
    rule = "it has a number, even 0" if tells else "its stock is above 0"
    nowhere = rows["sku"].nunique() - rows["sku"][held].nunique()
    warn(
        f"{table.name} was read as a stock report of {some_of(rows['dc'].unique(), 12)}: a DC "
        f"holds a SKU if {rule}{when}. That leaves {counted(nowhere, 'SKU')} in none.{cure}"
    )
    return rows[held]
