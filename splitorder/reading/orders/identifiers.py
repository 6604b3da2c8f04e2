"""Judging by its values whether a column can be the order's id, its date or the SKU."""

import re

import numpy as np

from splitorder._support import InputError
from splitorder.reading.tables import Column, Table
from splitorder.reading.vocabulary import is_a

from .lines import KEPT, Lines

_DATE = re.compile(r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})(\D|$)")


def is_unfit(role: str, name: str, column: Column, order: Column) -> bool:
    """Whether a column should give way to a less sure one."""
    if role == "order" and is_a(name, "plain name"):  # Shopify's is #1001, and others' a person's.
        return bool(column.matches(r"^\D+$").mean() > 0.5)
    if role == "order":  # Old eBay exports write 0 for an order of one item, and tills 1 for most.
        commonest = np.bincount(column.codes[~column.blank()], minlength=1).max()
        return bool(column.among(["0"]).sum() > 1 or commonest > max(30, len(column) / 2))
    if role == "date" and (blank := column.blank()).any():
        return 2 * order[~blank].count_distinct() < len(order.values) - 1
    return role == "sku" and is_a(name, "maybe a line number") and _numbers_lines(column, order)


def unused_date(table: Table) -> str:
    """The header of the first column that holds dates, unless they seem to be of something else."""
    for position, name in enumerate(table.header):
        cells = table.sample(position)
        other = is_a(name, "personal", "of undoing", "other date except")
        if name and cells and all(map(_DATE.match, cells)) and not other:
            years = [int(re.findall(r"\d{4}", cell)[0]) for cell in cells]
            if min(years) > 1999 and np.ptp(years) < 10:  # Or else they may be birthdays.
                return name
    return ""


def _numbers_lines(sku: Column, order: Column, alone: bool = False) -> bool:
    """Whether values restart in each order, never repeat, or (unless `alone`) follow its id."""
    rows = ~sku.blank() & ~order.blank()
    sku, order = sku[rows].compact(), order[rows].compact()
    restarts = len(order.values) > 1 and sku[order.first_rows()].matches("^0*10?$").mean() > 0.9
    serial = len(sku) == len(sku.values) > max(20, len(order.values))
    repeats = len(order) > len(order.values) and sku.same_groups(order)
    return bool(restarts or serial or (repeats and not alone))


def check_skus(lines: Lines, table: Table, others: list[int], rows: np.ndarray) -> None:
    """Stop if line numbers stand in for SKUs, and warn if many items have no SKU.

    `others` are the other candidates for the SKU, and `rows` the lines' rows in the table.
    """
    order, sku, chosen = lines.cells["order"], lines.cells["sku"], lines.headers.get("sku", "")
    if is_a(chosen, "maybe a line number") and _numbers_lines(sku, order, not others):
        fault = f"In {lines.name}, {chosen!r} may only number the lines or orders."
        if others:
            raise InputError(
                f"{fault} Export the SKUs too, or name their column with `sku_column`."
            )
        lines.alerts.append(f"{fault} If so, export the SKUs too.")
    if not (blank := sku.blank() & ~order.blank()).any():
        return
    # A blank first row above an order's items is only a summary, as on eBay.
    blank[order.first_rows()[order.codes[lines.reasons == KEPT]]] = False
    if blank.sum() <= max(2, 0.02 * len(blank)):
        return
    cure, filled = "give them SKUs and export again.", ~sku.blank()
    for position, column in table.glance(others).items():
        other = column.tidy()[rows]
        # Advise only a column that has every item, and that keeps the SKUs apart.
        apart = other[filled].count_pairs(sku[filled]) == other[filled].count_distinct()
        complete = not other.matches("^-*$")[blank | filled].any()
        if apart and complete and not _numbers_lines(other, order):
            cure = f"identify all items another way: `sku_column={table.header[position]!r}`"
            break
    lines.alerts.append(
        f"{blank.mean():.0%} of the rows of {lines.name} have no SKU in {chosen!r}, and were left "
        f"out. If those are goods, {cure}"
    )
