"""Finding how a table is laid out, and which columns might play each role."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from splitorder._support import InputError
from splitorder.reading.headers import Candidates, lacking
from splitorder.reading.tables import Table
from splitorder.reading.vocabulary import candidates, find, find_named, is_a, kinds_of

from .baskets import item_columns, one_hot_columns, read_baskets
from .extraction import OF_LINES, OF_ORDERS, Layout, extract, numbered
from .lines import Lines

_KINDS = [kind for role in ("order", "sku", "date") for kind in kinds_of(role)]


class NotOrdersError(InputError):
    """A table has nothing of orders in it. Among the files of a folder, it can be passed over."""


@dataclass(frozen=True)
class LineReader:
    """Reads tables, given the columns that the user has named for some roles."""

    named: dict[str, list[str]]
    drops: Sequence[str] = ()
    separator: str | None = None

    def candidates(self, header: Sequence[str]) -> Candidates:
        named = {role: _positions(header, names) for role, names in self.named.items()}
        # A part of a key, such as its date, still plays its own role.
        alone = (role for role in ("order", "sku", "date") if len(self.named.get(role, ())) == 1)
        taken = {p for role in alone for p in named[role]}
        found = {}
        for role in {*OF_ORDERS, *OF_LINES} - {"region"}:
            groups = ([p for p in group if p not in taken] for group in candidates(header, role))
            found[role] = [group for group in groups if group]
        return found | {role: [group] if group else [] for role, group in named.items()}

    def score(self, row: Sequence[str]) -> int:
        words = [cell if re.search(r"[^\W\d]", cell) else "" for cell in row[:2000]]
        named = any(find_named(words, name) for names in self.named.values() for name in names)
        # A quick test spares most rows the full search.
        if not (named or find(words, *_KINDS) or item_columns(words)):
            return 0
        found = self.candidates(words)
        keys = found["order"], found["sku"] or item_columns(words)
        return sum(10 for key in keys if key) + sum(1 for role in found.values() if role)

    def fits(self, table: Table) -> bool:
        return table.score >= 20

    def read(self, table: Table) -> Lines:
        """The table's lines. If it has order ids and no SKUs, each row stands for an order."""
        keys = [name for role in ("order", "sku") for name in self.named.get(role, ())]
        by_number = table.top and keys and all(name.isdecimal() for name in keys)
        if by_number and table.is_data(table.header_row, _positions(table.header, keys)):
            table.drop_header()
        found = self.candidates(table.header)
        marks = [] if "sku" in self.named else one_hot_columns(table, found)
        items = marks or ([] if "sku" in self.named else _item_columns(table, found))
        if items:
            found = {role: groups if role in OF_ORDERS else [] for role, groups in found.items()}
        known = items or (found["order"] and found["sku"])
        if not (known or self.named) and (baskets := read_baskets(table)):
            note = f"{table.name} has no header, and was read as one basket a line."
            cells = {"order": numbered(baskets[0]), "sku": baskets[1]}
            return Lines(table.name, cells, {}, [note, *table.notes])
        nameless = not (found["order"] or found["sku"] or marks or "order" in self.named)
        if nameless and (items or is_a(table.name, "order file")):
            # A table with a row for each order may call the order's id just "id".
            found["order"] = [[p] for p in find(table.header, "own id")[:1]]
        lacks = self._lacks(table, found, items)
        if "order" in lacks:
            like_lines = found["date"] and found["sku"]
            stranger = not like_lines and (any(table.header) or ".json" in table.name)
            raise NotOrdersError(*lacks["order"].args) if stranger else lacks["order"]
        layout = Layout(found, items, bool(marks), self.named)
        try:
            lines = extract(table, layout, self.drops, self.separator)
        except InputError:
            if "sku" in lacks:
                raise NotOrdersError(*lacks["sku"].args) from None
            raise
        lines.lacks = lacks
        return lines

    def _lacks(self, table: Table, found: Candidates, items: list[int]) -> dict[str, InputError]:
        """What to say of each role that is needed and not found, unless another file has it."""
        lacks = {}
        for role, names in self.named.items():
            for name in (name for name in names if not _positions(table.header, [name])):
                if role not in ("date", "customer") or name.lower() != "none":
                    cure = f"Give `{role}_column` one of them."
                    lacks[role] = lacking(table, f"column {name!r}", cure, name)
        if not found["order"] and not items:
            cure = "Name it with `order_column`, by header or number"
            if not found["sku"]:
                cure += ", and the SKU with `sku_column`. If each line is a basket, name it .dat"
            lacks.setdefault("order", lacking(table, "column for the order id", cure + "."))
        if not found["sku"] and not items:
            cure = "Export order lines, with a row for each item, or name it with `sku_column`."
            cure += " If it is the table of orders beside those, its ids must match theirs."
            lacks.setdefault("sku", lacking(table, "column of SKUs or items", cure))
        return lacks


def _positions(header: Sequence[str], names: list[str]) -> list[int]:
    numbers = {str(p + 1): [p] for p in range(len(header))}
    return [p for name in names for p in find_named(header, name) or numbers.get(name, [])]


def _item_columns(table: Table, found: Candidates) -> list[int]:
    """The columns that hold the items, if the table has one row an order."""
    header = table.header
    if not (items := item_columns(header)):
        return []
    if found["sku"] and (len(items) == 1 or "sku" in header[found["sku"][0][0]].lower()):
        return []
    if found["order"]:
        return items
    # In a file of baskets, SKUs such as "item1" and "item2" look like a header.
    stems = {cell.strip("0123456789 ") for row in table.top[1:] for cell in row}
    return [] if table.header_row or header[items[0]].strip("0123456789 ") in stems else items
