"""From a table whose layout is known to order lines."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from splitorder._support import InputError
from splitorder.reading.headers import Candidates, Columns, read_roles, the_one
from splitorder.reading.tables import TEXT, Column, Table, refuse_damaged
from splitorder.reading.vocabulary import find, is_a

from .baskets import unmark, unpack
from .identifiers import check_skus, is_unfit, unused_date
from .lines import Lines, settle_orders
from .sense import check_amounts
from .signals import apply_signals, find_drops, find_signals, join_packs
from .statuses import judge_signals, question_statuses, suspect_columns
from .variants import check_variants, is_option

OF_ORDERS = "order", "date", "customer", "region", "store"
OF_LINES = "sku", "category", "name", "quantity", "quantity cancelled", "quantity returned"


class Layout(NamedTuple):
    found: Candidates
    items: list[int]  # The columns that hold the items, if each row is an order.
    one_hot: bool  # Whether each of those is a SKU.
    named: dict[str, list[str]]  # By role, the columns that the user has named.


def extract(table: Table, layout: Layout, drops: Sequence[str], separator: str | None) -> Lines:
    found, items = layout.found, layout.items
    header = ["" if p in items else name for p, name in enumerate(table.header)]
    signals, dropped = find_signals(header), find_drops(header, drops)
    extra = {*signals, *items, *(drop.position for drop in dropped)}
    if not found["quantity"]:  # Then nobody can tell whether a line came back whole.
        found = found | {"quantity cancelled": [], "quantity returned": []}
    suspects = suspect_columns(table, extra.union(*(g for role in found.values() for g in role)))
    money = find(header, "money")[:1]
    options = [] if items or separator else [p for p in range(len(header)) if is_option(table, p)]

    def unfit(role: str, position: int, columns: Columns) -> bool:
        ids = [columns[p] for group in found["order"] for p in group if p in columns]
        return bool(ids) and is_unfit(role, header[position], columns[position], ids[-1])

    chosen, columns = read_roles(table, found, extra, suspects + money + options, unfit=unfit)
    keys = [chosen[role][0] for role in ("order", "sku") if role in chosen]
    # What is read in passing must not change how anything else is read.
    passing = {*suspects, *money, *options}.union(
        *found["name"], *found["customer"], *found["store"]
    )
    passing -= {*keys}
    data = _data_rows(table, {p: columns[p] for p in columns if p not in passing} or columns, keys)
    if not data.any():
        return Lines(table.name, dict.fromkeys(("order", "sku"), Column.full(0)), {}, [])
    if not data.all():
        columns = {position: column[data] for position, column in columns.items()}
    cells, headers = _roles(table, layout, chosen, columns)
    rows, stand_in = np.flatnonzero(data), ""
    if items or (separator and "sku" in cells):
        names = [table.header[p] for p in items] or [headers["sku"]]
        packed = [columns[p] for p in items] or [cells["sku"]]
        each = unmark(packed, names, table) if layout.one_hot else unpack(packed, separator)
        cells = {role: column[each.rows] for role, column in cells.items()} | each.cells
        columns = {p: column[each.rows] for p, column in columns.items() if p not in items}
        headers["sku"] = " to ".join(dict.fromkeys([names[0], names[-1]]))
        rows, stand_in = rows[each.rows], each.note
    elif "sku" in chosen and columns[surest := found["sku"][0][0]].blank().all():
        stand_in = f"{header[surest]!r} is blank, so {headers['sku']!r} identifies the items."
        stand_in += " Variants that share a value there count as one SKU."
    elif "sku" in cells and is_a(headers["sku"], "variant id"):  # It is 0 if there is no variant.
        cells["sku"] = cells["sku"].replaced("^0$", "")
    # eBay fills an empty cell with dashes.
    cells["sku"] = cells.get("sku", Column.full(len(rows), "any")).replaced("^-+$", "")
    for role in ("order", "sku"):
        refuse_damaged(cells[role], f"The column {headers.get(role)!r} of {table.name}")

    lines = Lines(table.name, cells, headers, list(table.notes), bool(stand_in))
    lines.alerts += [stand_in] if stand_in else []
    join_packs(lines, header, columns, signals)
    settle_orders(lines)
    others = [p for group in found["sku"] for p in group if p not in chosen["sku"]]
    check_skus(lines, table, others, rows)
    signals, doubtful = judge_signals(header, columns, signals, suspects)
    apply_signals(lines, header, columns, signals, dropped)
    if "sku" in chosen and not separator:
        rivals = None if "sku" in layout.named else others
        check_variants(lines, table, rivals, rows, {p: columns[p] for p in options})
    if "date" not in cells and "date" not in layout.named:
        lines.unused_date = unused_date(table)
    for drop in dropped:  # The user has looked at these.
        doubtful.pop(drop.position, None)
    question_statuses(lines, header, columns, doubtful)
    for position in money:
        check_amounts(lines, header[position], columns[position])
    return lines


def _roles(
    table: Table, layout: Layout, chosen: dict[str, list[int]], columns: Columns
) -> tuple[dict[str, Column], dict[str, str]]:
    """Each role's cells and header."""
    cells, headers = {}, {}
    for role in dict.fromkeys(("order", "sku", *OF_ORDERS, *OF_LINES)):
        at, is_joined = chosen.get(role, []), len(layout.named.get(role, ())) > 1
        if is_joined and at and at[0] != layout.found[role][0][0]:
            at = []  # Without its first part, a key would merge what it should keep apart.
        if not at and role in ("order", "sku", "region") and layout.found.get(role):
            raise InputError(
                f"The column {table.header[layout.found[role][0][0]]!r} of {table.name} is blank. "
                f"Name another with `{role}_column`."
            )
        if not is_joined:
            if at and role in ("order", "sku", "date", "region"):
                cure = f"Give `{role}_column` the name or number of one."
                the_one(table, at, columns, role, cure)
            at = at[:1]
        if at and (role != "name" or at != chosen.get("sku", [])[:1]):
            cells[role] = Column.side_by_side([columns[p] for p in at])
            headers[role] = " + ".join(table.header[p] for p in at)
    rows = np.arange(len(next(iter(columns.values()))))
    cells["order"] = cells["order"].plain_digits() if "order" in cells else numbered(rows)
    return cells, headers


def numbered(rows: np.ndarray) -> Column:
    ids = pa.array(np.arange(1, rows.max(initial=0) + 2)).cast(TEXT)
    return Column(rows.astype(np.int32), ids)


def _data_rows(table: Table, columns: Columns, keys: list[int]) -> np.ndarray:
    """The rows that are not empty, a repeat of the header, or a description of the columns."""
    data = ~np.logical_and.reduce([column.blank() for column in columns.values()])
    if not keys or not data.any():
        return data
    names = {cell for cell in table.header if cell and not cell.isdigit()}
    spellings = {spell(name) for name in names for spell in (str, str.lower, str.upper, str.title)}
    headed = np.logical_and.reduce([columns[key].among(spellings) for key in keys])
    for row in np.flatnonzero(headed)[:1000]:
        if any(columns[key].cell(row).lower() != table.header[key].lower() for key in keys):
            raise InputError(
                f"{table.place(row)} starts another table, with its columns in another order. "
                "Give the exports as separate files."
            )
    data &= ~headed
    first, *below = np.flatnonzero(data[:1000])[:20].tolist() or [0]
    ids, prose = columns[keys[0]], re.compile(r"\D*(\w \w|[^\x00-\x7f]{2})\D*")
    described = all(prose.fullmatch(columns[key].cell(first)) for key in keys)
    if described and below and all(re.search(r"\d|^$", ids.cell(row)) for row in below):
        table.notes.append(f"{table.place(first)} describes the columns, and was passed over.")
        data &= ids.codes != ids.codes[first]
    return data
