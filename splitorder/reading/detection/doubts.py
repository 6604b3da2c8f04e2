"""Rows that were kept, although a column hints that they should not be.

A message shows a column's values only where they cannot be someone's name or number.
"""

import re

import numpy as np

from splitorder._support import counted, some_of
from splitorder.reading.applying.extraction import cells_of
from splitorder.reading.applying.lines import Lines
from splitorder.reading.applying.matching import Match
from splitorder.reading.applying.rows import Rows
from splitorder.reading.applying.verdicts import SENT, filtered, marks_of, parse_filter
from splitorder.reading.mappings import how_to_map
from splitorder.reading.vocabulary import NEGATIVE, any_of, find, is_a, is_foreign

from .columns import Chooser, looks_numeric
from .statuses import NEVER_SHIPS, few_values, goes_with, undoes

MOST_SHOWN = 12


class Doubts:
    """Looks at the rows of one table that its mapping keeps."""

    def __init__(self, match: Match, rows: Rows, lines: Lines, alerts: list[str]) -> None:
        self.chooser, (self.table, self.mapping) = Chooser(match, "orders"), match
        self.alerts, self.all_rows, self.lines = alerts, rows, lines
        marks = marks_of(*match, lambda name: cells_of(rows, lines, name), lines.kept)
        kept = lines.kept & (marks | SENT == SENT)
        if "quantity" in self.mapping.columns:
            kept &= ~rows.required("quantity").matches(f"{NEGATIVE}|^0*[.,]?0+$")
        self.rows, self.is_sent = rows.take(kept), marks[kept] & SENT > 0
        self.order, self.sku = (lines.cells[role][kept] for role in ("order", "sku"))
        filters = (parse_filter(self.table, each) for each in self.mapping.drop + self.mapping.keep)
        seen = {parsed[0] for parsed in filters if parsed}  # The user has looked at these.
        self.others = [(p, name) for p, name in self.chooser.unused() if name not in seen]

    def raise_all(self) -> None:
        if len(self.rows):
            self._negative_amounts()
            self._statuses()
            self._cancellation_reasons()
        if self.mapping.holds == "lines" and self.mapping.shape == "rows":
            self._blank_skus()

    def _statuses(self) -> None:
        """One message for all the columns whose unknown words may undo an order."""
        found: dict[str, dict[str, int]] = {}
        for name, verdicts in self.mapping.statuses.items():
            unknown = [value for value in verdicts if value in self.mapping.unknown_values]
            if unknown and not is_a(name, "return status"):
                counts = self._orders_with(name, [v for v in unknown if v != "*"])
                known = [value for value in verdicts if value not in unknown]
                if counts or ("*" in unknown and not self._all_among(name, known)):
                    found[name] = counts
        for position, name in self.others:
            telling = [value for value in few_values(self.rows, position) if undoes(value)]
            if (
                telling
                and not is_a(name, "of returning", "sync")
                and not self._is_a_trait(position)
            ):
                found[name] = self._orders_with(name, telling)
        if not found:
            return
        faults = (
            f"{name!r} "
            + (
                "has statuses that are not known: "
                if is_a(name, "of status", "status")
                else "may be a status: "
            )
            + (_listing(counts) or "its values may be personal, and are not shown")
            for name, counts in found.items()
        )
        options = [f"{name}={value}" for name, each in found.items() for value in reversed(each)]
        if not 0 < len(options) <= 3:
            options = [f"{next(iter(found))}=VALUE"]
        self.alerts.append(
            f"In {self.table.name}, {'; '.join(faults)}. Those rows were kept. Only if a value "
            "means that they were never sent, leave it out with "
            + " or ".join(f"`drop={option!r}`" for option in options)
        )

    def _orders_with(self, name: str, values: list[str]) -> dict[str, int]:
        column = self.rows.column(name)
        counts = {v: self.order[filtered(column, v)].count_distinct() for v in values[:100]}
        return dict(sorted((pair for pair in counts.items() if pair[1]), key=lambda p: -p[1]))

    def _all_among(self, name: str, values: list[str]) -> bool:
        column = self.rows.column(name)
        return bool(
            np.logical_or.reduce([column.blank(), *(filtered(column, v) for v in values)]).all()
        )

    def _is_a_trait(self, position: int) -> bool:
        return goes_with(self.sku, self.rows.at(position))

    def _cancellation_reasons(self) -> None:
        """A reason or a date that only cancelled or refunded lines have."""
        for position, name in self.others:
            is_other = is_a(name, "of status", "of returning", "cancellation date")
            if is_a(name, "of undoing") and not is_other:
                column = self.rows.glance(position)
                filled = column.matches(r"[^0.,]") & ~column.where(lambda cell: is_a(cell, "false"))
                if (count := int((filled & ~self.is_sent).sum())) > 0 and column.blank().any():
                    self.alerts.append(
                        f"The column {name!r} of {self.table.name} is filled in "
                        f"{counted(count, 'row')} that were kept. If those were never sent: "
                        f"`drop={name + '=*'!r}`"
                    )

    def _negative_amounts(self) -> None:
        """They may be the only sign of a return, a discount or a fee."""
        header = self.table.header
        money = find(header, "line amount", "money", "unit price", "plain price")[:3]
        if "quantity" not in self.mapping.columns:
            money += [
                p for p, name in self.others if is_foreign(name) and looks_numeric(self.table, p)
            ]
        for position in money:
            negative = self.rows.glance(position).matches(NEGATIVE)
            if 0 < (count := int(negative.sum())) < len(negative):
                if count < 2 or not self._is_a_ledger(negative):
                    self.alerts.append(
                        f"The column {header[position]!r} of {self.table.name} is negative in "
                        f"{counted(count, 'row')} of those kept. If that marks a return or a "
                        f"discount: `drop={header[position] + '<0'!r}`"
                    )
                return

    def _is_a_ledger(self, negative: np.ndarray) -> bool:
        """If a column tells the negative rows from the sales, they are fees, and are left out."""
        suspects = [n for n, each in self.mapping.statuses.items() if {*each.values()} == {"keep"}]
        for position, name in reversed(
            self.others + [(self.table.positions(n)[0], n) for n in suspects]
        ):
            counts = few_values(self.rows, position)
            if not counts or any(re.search(r"^[\d\W]*$|\*", value) for value in counts):
                continue
            column = self.rows.at(position)
            fees, sales = column[negative].counts(), column[~negative].counts()
            if sum(fees.values()) == negative.sum() and sales and not fees.keys() & sales.keys():
                if self._is_a_trait(position) or len(counts) > len(self.rows) / 2:
                    continue
                for value in [value for value in sales if is_a(value, "service line")]:
                    fees[value] = sales.pop(value)  # Tax and postage are positive.
                verdicts = dict.fromkeys(sales, "keep") | dict.fromkeys(fees, NEVER_SHIPS)
                self.mapping.statuses[name] = verdicts | {
                    value: "drop"
                    for value in self.all_rows.take(self.lines.kept).at(position).counts()
                    if value not in verdicts
                }
                self.others = [each for each in self.others if each[0] != position]
                for suspect in (n for n in suspects if n != name and is_foreign(n)):
                    del self.mapping.statuses[suspect]
                self.mapping.unknown_values -= set(self.mapping.statuses[name])
                self.alerts.append(
                    f"{self.table.name} seems to be a ledger. By {name!r}, the rows of "
                    f"{some_of(fees)} were left out as fees, and those of {some_of(sales)} kept. "
                    "If some of those are no sales either, leave them out with `drop`."
                )
                return True
        return False

    def _blank_skus(self) -> None:
        lines, rows, mapping = self.lines, self.all_rows, self.mapping
        order, sku = lines.cells["order"], lines.cells["sku"]
        blank = sku.blank() & ~order.blank() & order.matches(r"\d|^\S+$")
        if "pack-heading" in mapping.columns:
            blank &= ~rows.required("pack-heading").where(lambda text: is_a(text, "pack"))
        if not blank.any():
            return
        rivals = [p for group in self.chooser.ranked("sku") for p in group]
        self.table.load(rivals := [p for p in rivals if p != self.chooser.position("sku")])
        spares = {p: rows.glance(p) for p in rivals}
        is_named = np.logical_or.reduce(
            [~c.matches("^-*$") for c in spares.values()] or [blank & False]
        )
        is_fee = np.logical_or.reduce(
            [c.matches(any_of("fee")) for c in spares.values()] or [blank & False]
        )
        # An order's summary, as on eBay, stands above its items and names none of them.
        starts = order.first_rows()[np.flatnonzero(np.bincount(order.codes[lines.kept]) > 1)]
        if len(starts) and (blank & ~is_named)[starts].mean() > 0.9:
            blank[order.first_rows()[order.codes[lines.kept]]] = False
        blank &= ~is_fee
        if blank.sum() <= 0.02 * len(blank) or (blank.sum() <= 2 and not (blank & is_named).any()):
            return
        cure = "export the orders with a column that names them."
        # Advise only a column that names these items, and that does not merely count the lines.
        usable = [p for p, c in spares.items() if not c.matches(r"^-*$|^\d\d?$")[blank].any()]
        for position in reversed(usable):
            name, other = self.table.header[position], spares[position]
            if (
                other[lines.kept].determines(sku[lines.kept])
                and not other.blank()[lines.kept].any()
            ):
                cure = f"identify all items another way: `sku_column={name!r}`"
            elif "`sku_column" not in cure:
                cure = f"name {name!r} as 'spare-sku' {how_to_map()}"
        self.alerts.append(
            f"{blank.mean():.0%} of the rows of {lines.name} have no SKU in "
            f"{lines.headers['sku']!r}, and were left out. If those are goods, {cure}"
        )


def _listing(counts: dict[str, int]) -> str:
    shown = [f"{v[:60]!r} in {counted(n, 'order')}" for v, n in counts.items()][:MOST_SHOWN]
    return ", ".join(shown) + (
        f" and {len(counts) - len(shown)} more" if len(counts) > len(shown) else ""
    )
