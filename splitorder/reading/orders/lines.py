"""Order lines, why a row is left out, and which order each row belongs to."""

import re
from dataclasses import dataclass, field

import numpy as np

from splitorder._support import InputError, counted
from splitorder.reading.tables import Column
from splitorder.reading.vocabulary import MISSING, TOTAL

REASONS = (
    *("cancelled", "returned", "not shipped", "no SKU", "repeated"),
    *("not in the catalog", "excluded"),
)
NO_ORDER = "no order id"
# While reading, each row has a small number: KEPT, or else its reason's code.
KEPT = 0
REASON_CODES = {reason: n for n, reason in enumerate((*REASONS, NO_ORDER, "dropped", "bundle"), 1)}


@dataclass(eq=False)
class Lines:
    name: str
    cells: dict[str, Column]  # By role: order and sku, and maybe date, category, name and region.
    headers: dict[str, str]
    notes: list[str]
    stand_in: bool = False  # Whether names or listing ids stand in for blank SKUs.
    unused_date: str = ""  # If no date was found, the header of a column that holds dates.
    alerts: list[str] = field(default_factory=list)  # Notes that are warned of as well.
    lacks: dict[str, InputError] = field(default_factory=dict)  # Unless another file has the role.
    drops: dict[str, bool] = field(default_factory=dict)  # Whether each has found a row.
    reasons: np.ndarray = field(init=False)
    withdrawn: np.ndarray = field(init=False)  # Lines that an older export may show as standing.

    def __post_init__(self) -> None:
        self.reasons = np.zeros(len(self), np.int8)
        self.withdrawn = np.zeros(len(self), bool)

    def __len__(self) -> int:
        return len(self.cells["sku"])

    def count_reasons(self) -> dict[str, int]:
        return {name: int(np.count_nonzero(self.reasons == n)) for name, n in REASON_CODES.items()}

    def leave_out(self, rows: np.ndarray, reason: str) -> None:
        """Give a reason to those of these rows that have none yet."""
        if rows.any():
            self.reasons[rows & (self.reasons == KEPT)] = REASON_CODES[reason]


def settle_orders(lines: Lines) -> None:
    """Set aside totals and rows with no SKU, and give continuation rows their order's id."""
    order, sku, date = lines.cells["order"], lines.cells["sku"], lines.cells.get("date")
    unnamed = order.matches(MISSING)
    total = order.matches(TOTAL)
    if unnamed.any():
        total |= unnamed & sku.matches(TOTAL)
    total[-1] |= _is_footer(order, date)
    lines.leave_out(total | sku.blank(), "no SKU")
    if not (unnamed & (lines.reasons == KEPT)).any():
        return
    # A blank id continues the order above only in a file that writes each id once.
    above = np.maximum.accumulate(np.where(unnamed, 0, np.arange(len(order))))
    continues = order.blank() & ~unnamed[above] & ~total[above]
    repeats = ~unnamed[1:] & (order.codes[1:] == order.codes[:-1])
    if date is not None:
        continues &= date.blank() | (date.codes == date.codes[above])
    if 10 * repeats.sum() > continues.sum():
        continues[:] = False
    lines.cells["order"] = order[np.where(continues, above, np.arange(len(order)))]
    if continued := int((continues & (lines.reasons == KEPT)).sum()):
        lines.notes.append(
            f"In {lines.name}, a blank order id was read as that of the row above "
            f"({counted(continued, 'row')})."
        )
    lines.leave_out(unnamed & ~continues, NO_ORDER)


def _is_footer(order: Column, date: Column | None) -> bool:
    """Whether the last row is a remark, such as "Total: 12 lines" or "Printed today, by Ada"."""
    words = order.cell(-1).split()
    if date is not None and date.cell(-1):
        return bool(re.match(TOTAL, date.cell(-1), re.IGNORECASE))
    if len(words) < 2 or order.matches(r"\s").sum() > 1:
        return False
    return date is not None or bool(re.match(TOTAL, words[0], re.IGNORECASE))
