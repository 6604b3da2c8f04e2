"""The columns that decide which lines stand: statuses, flags, quantities, packs and bundles."""

import re
import unicodedata
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from splitorder.reading.headers import Columns
from splitorder.reading.numbers import quantities
from splitorder.reading.tables import Column
from splitorder.reading.vocabulary import (
    MISSING,
    NEGATIVE,
    candidates,
    find,
    find_named,
    is_a,
    shop_of,
    words_of,
)

from .lines import KEPT, REASON_CODES, Lines
from .sense import check_cancelled_sales

STATUSES = {"cancelled": "cancelled", "returned": "returned", "not shipped": "not shipped"}
LINE_TYPES = {"returned": "return line", "not shipped": "service line"}
# The years that databases write for a date that is not set, first or after the day and month.
NO_DATE = r"^(\w+[-./ ]+\w+[-./, ]+)?(0001|1753|1899|1900|1970|9999)\b"
# By kind of header: its role in the report, and for each reason the kind of value that gives it.
SIGNALS = {
    "line status": ("status", STATUSES),
    "order status": ("status", STATUSES),
    "status": ("status", STATUSES),
    "return status": ("returned", {"returned": "granted"}),
    "cancellation date": ("cancelled", {"cancelled": "any"}),
    "is cancelled": ("cancelled", {"cancelled": "yes"}),
    "is returned": ("returned", {"returned": "yes"}),
    "ships": ("ships", {"not shipped": "false"}),
    "is virtual": ("ships", {"not shipped": "yes"}),
    "event type": ("line type", {"cancelled": "cancelled"} | LINE_TYPES),
    "document type": ("line type", {"returned": "return line", "not shipped": "not shipped"}),
    "line type": ("line type", LINE_TYPES),
    "parent line": ("parent", {}),
}


class Drop(NamedTuple):
    position: int
    pattern: str | None  # None for a negative number.
    given: str


def find_signals(header: Sequence[str]) -> dict[int, str]:
    """Each signal's kind, by position. Line ids are needed only to find a line's parent."""
    found = {p: kind for kind in reversed(SIGNALS) for p in find(header, kind)}
    ids = find(header, "line id")[:1] if "parent line" in found.values() else []
    packs = {p: "pack id" for group in candidates(header, "pack id") for p in group}
    return dict(sorted(found.items())) | dict.fromkeys(ids, "line id") | packs


def find_drops(header: Sequence[str], drops: Sequence[str]) -> list[Drop]:
    return [
        Drop(position, drop[sign.end() :] if sign[0] == "=" else None, drop)
        for drop in drops
        for sign in re.finditer("=|< ?0$", drop)
        for position in find_named(header, drop[: sign.start()])
    ]


def says(value: str, *kinds: str) -> bool:
    """Whether a value is of some kind. A long sentence is judged by its start alone."""
    words = words_of(value)
    return is_a(" ".join(words[:2]) if len(words) > 5 else value, *kinds)


def _means(value: str, meaning: str, status: bool) -> bool:
    return says(value, meaning) and not (status and says(value, "stands"))


def join_packs(lines: Lines, header: list[str], columns: Columns, signals: dict[int, str]) -> None:
    """Give a pack's rows its id: from its column, or from the row "Pack of 3 products" above."""
    order, sku = lines.cells["order"], lines.cells["sku"]
    for position in find(header, "status")[:1]:
        heads = sku.blank() & columns[position].matches(r"\d")
        source = np.arange(len(order))
        for row in np.flatnonzero(heads):
            if is_a(text := columns[position].cell(row), "pack"):
                source[row : row + 1 + int(re.findall(r"\d+", text)[0])] = row
        lines.cells["order"] = order[source] if heads.any() else order
    for pack in (columns[p] for p, kind in signals.items() if kind == "pack id"):
        lines.cells["order"] = pack.or_else(order)


def apply_signals(
    lines: Lines, header: list[str], columns: Columns, signals: dict[int, str], drops: list[Drop]
) -> None:
    """Leave out what is cancelled, returned, not shipped or dropped, in that order."""
    order, reasons = lines.cells["order"], lines.reasons
    statuses = [columns[p] for p, kind in signals.items() if kind in ("status", "order status")]
    # Where a status marks each cancelled row, a row without a date of cancellation stands.
    cancels = partial(_means, meaning="cancelled", status=True)
    each_row = any(not c.blank().any() and c.where(cancels).any() for c in statuses)
    found: list[tuple[str, np.ndarray]] = []
    for position, kind in signals.items():
        role, meanings = SIGNALS.get(kind, ("", {}))
        column, name = columns[position], header[position]
        for reason, meaning in meanings.items():
            if meaning == "any":
                rows = column.matches(r"[1-9]") & ~column.matches(f"{MISSING}|{NO_DATE}")
            else:
                rows = column.where(partial(_means, meaning=meaning, status="status" in kind))
            if kind in ("status", "order status") or (kind == "cancellation date" and not each_row):
                rows = _whole_orders(rows, column, order, surely=kind != "status")
            found.append((reason, rows))
        if role and (role != "line type" or any(rows.any() for _, rows in found[-len(meanings) :])):
            lines.headers[role] = ", ".join(filter(None, [lines.headers.get(role), name]))
    for position, pattern, given in drops:
        column = columns[position]
        rows = column.matches(NEGATIVE) if pattern is None else _matching(column, pattern)
        lines.drops[given] = bool(rows.any())
        surely = signals.get(position) == "order status"
        found.append(("dropped", _whole_orders(rows, column, order, surely)))
    negative = np.zeros(len(lines), bool)
    if "quantity" in lines.cells:
        quantity = quantities(lines.cells.pop("quantity"))
        negative = quantity < 0
        found.append(("returned", quantity <= 0))
        for reason in ("cancelled", "returned"):
            if undone := lines.cells.pop(f"quantity {reason}", None):
                found.append((reason, (np.abs(quantities(undone)) >= quantity) & (quantity > 0)))
        if prefix := shop_of(tuple(header)).get("cancelled prefix"):
            found.append(("cancelled", negative & order.matches(f"^{prefix}")))
    for reason, rows in sorted(found, key=lambda pair: REASON_CODES[pair[0]]):
        lines.leave_out(rows, reason)
    by_kind = {kind: columns[position] for position, kind in signals.items()}
    if "event type" in by_kind:
        check_cancelled_sales(lines)
    if "line id" in by_kind:
        _open_bundles(lines, by_kind["line id"], by_kind["parent line"])
    undone_codes = [REASON_CODES[reason] for reason in ("cancelled", "returned", "dropped")]
    lines.withdrawn = np.isin(reasons, undone_codes, kind="table") & ~negative


def _matching(column: Column, pattern: str) -> np.ndarray:
    def folded(text: str) -> str:
        return " ".join(unicodedata.normalize("NFKC", text).casefold().split())

    wanted = re.compile(".*".join(map(re.escape, folded(pattern).split("*"))))
    rows = column.where(lambda value: bool(wanted.fullmatch(folded(value))))
    return rows & ~column.blank() if pattern.strip() else rows


def _whole_orders(rows: np.ndarray, column: Column, order: Column, surely: bool) -> np.ndarray:
    """Add an order's blank rows, if the column speaks for the order on one row, as Shopify's do."""
    if not rows.any() or not (blank := column.blank()).any():
        return rows
    if not surely:
        # A column that is blank unless something went wrong may speak of single lines.
        first = order.first_rows()[order.codes] == np.arange(len(order))
        longer = np.bincount(order.codes)[order.codes] > 1
        usual = (~blank[first]).mean() > 0.5 or (longer & ~blank).sum() > 2
        if (~blank & ~first).any() or not usual:
            return rows
    struck = np.zeros(len(order.values), bool)
    struck[order.codes[rows]] = True
    struck[order.codes[~rows & ~blank]] = False
    return rows | (blank & order.spread(struck))


def _open_bundles(lines: Lines, own: Column, parent: Column) -> None:
    """A line that others name as their parent ships as those, and they are left out if it is."""
    order = lines.cells["order"]
    ids = Column.join([Column.side_by_side([order, each]) for each in (own, parent)])
    children = np.flatnonzero(~parent.blank() & (ids.codes[: len(own)] != ids.codes[len(own) :]))
    parents = ids.first_rows()[ids.codes[len(own) + children]]
    children, parents = children[parents < len(own)], parents[parents < len(own)]
    for reason in ("cancelled", "returned", "dropped"):
        struck = children[lines.reasons[parents] == REASON_CODES[reason]]
        lines.leave_out(np.isin(np.arange(len(own)), struck), reason)
    lines.reasons[parents[lines.reasons[parents] == KEPT]] = REASON_CODES["bundle"]
