"""What each of the files is for: order lines, the orders that they belong to, or neither."""

import os
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from splitorder._support import InputError, counted, some_of
from splitorder.reading.tables import Column, Source, guarded, input_files, pick_sheets, tables_of
from splitorder.reading.vocabulary import is_a, kinds_of

from .layouts import LineReader, NotOrdersError
from .lines import KEPT, Lines


def read_files(
    source: Source, catalog: object, reader: LineReader, sheet: str | None, encoding: str | None
) -> tuple[list[Lines], list[str]]:
    """Read each table. Of a folder or an archive, pass over the files that hold no orders."""
    listed = source if isinstance(source, list | tuple) else [source]
    asked = {Path(item).name for item in listed if isinstance(item, str | os.PathLike)}
    if isinstance(catalog, str | os.PathLike) and (files := input_files(source)):
        source = [f for f in files if f.resolve() != Path(catalog).resolve()] or files
    read: list[Lines] = []
    beside: list[Lines] = []  # Another sheet may hold the orders' dates and statuses.
    strangers: dict[str, str] = {}
    cure = "Choose with `sheet`, or read them all with `sheet='*'`."
    for tables in tables_of(source, reader.score, encoding):
        picked = pick_sheets(tables, reader.fits, sheet, cure)
        for table in picked + [t for t in tables if t not in picked and 10 < t.score < 20]:
            try:
                with guarded(table.name):
                    (read if table in picked else beside).append(reader.read(table))
            except InputError as error:
                named = table.name.partition(" (sheet ")[0] in asked
                if table in picked and (named or not isinstance(error, NotOrdersError)):
                    raise InputError(*error.args) from None
                strangers |= {table.name: str(error)} if table in picked else {}
    for part in [part for part in read if len(read) > 1 and _names_its_orders(part, read)]:
        part.lacks["sku"] = InputError(f"{part.name} has no column of SKUs.")
        del part.headers["sku"]
    parts = [part for part in read if "sku" not in part.lacks]
    sides = [part for part in read + beside if "sku" in part.lacks and _share_ids(part, parts)]
    heads = _tables_of_orders(sides)
    for part in parts if heads else []:
        _join_orders(part, heads)
    for part in read:
        if part.lacks and part not in sides:
            raise next(iter(part.lacks.values()))
    if not parts:
        raise InputError(next(iter(strangers.values()), "There is no table. Export it again."))
    passed = [*strangers, *(side.name for side in sides if side not in heads)]
    if any(part.headers for part in parts):  # Beside real tables, "baskets" are someone's notes.
        passed += [p.name for p in parts if len(p) and not p.headers and p.name not in asked]
    alerts = [f"Passed over {some_of(passed)}: no order lines were found there."] if passed else []
    if strangers and "order" in reader.named:
        alerts[0] += " If one has the orders' dates or statuses, head its ids as the lines' are."
    for drop in reader.drops:
        if not (hits := [part.drops[drop] for part in parts + heads if drop in part.drops]):
            raise InputError(
                f"`drop` {drop!r} names no column of {some_of(part.name for part in parts)}. "
                "Write COLUMN=VALUE, with the header as it stands in the file."
            )
        alerts += [] if any(hits) else [f"`drop` {drop!r} matches no row. Check the spelling."]
    return [part for part in parts if part.name not in passed], alerts


def _share_ids(table: Lines, parts: list[Lines]) -> bool:
    ids = table.cells["order"].compact().values
    theirs = Column.join([Column.full(0), *(part.cells["order"] for part in parts)]).compact()
    return len(ids.filter(pc.is_in(ids, theirs.values))) > 0.5 * min(len(ids), len(theirs.values))


def _rank(lines: Lines, role: str) -> int:
    """How sure the header of a role is, from 0 for the surest."""
    name, kinds = lines.headers.get(role), kinds_of(role)
    return next((n for n, kind in enumerate(kinds) if is_a(name, kind)), 0) if name else len(kinds)


def _names_its_orders(table: Lines, read: list[Lines]) -> bool:
    """Whether what passes for a table's SKUs is a second name of each order, as in PrestaShop."""
    order, sku = table.cells["order"], table.cells["sku"]
    surer = [part for part in read if _rank(part, "sku") < _rank(table, "sku")]
    weak = is_a(table.headers.get("sku", ""), "maybe a line number")
    if not (weak and surer and 1 < len(table) == len(order.values) == len(sku.values)):
        return False
    sold = any(part.cells["sku"].among(sku.values.to_pylist()).any() for part in surer)
    return not (sold or table.lacks or sku.blank().any()) and _share_ids(table, surer)


def _tables_of_orders(tables: list[Lines]) -> list[Lines]:
    """Of the tables with a row for each order, those with the surest date, or else most roles."""
    fitting = [
        each
        for each in tables
        if len(each.cells["order"].values) >= 0.95 * len(each)
        and (len(each.headers) > 1 or each.drops or each.alerts)
    ]
    best = min(fitting, key=lambda each: (_rank(each, "date"), -len(each.headers)), default=None)
    return [each for each in fitting if best and each.headers == best.headers]


def _join_orders(lines: Lines, heads: list[Lines]) -> None:
    """Give lines the dates, statuses, regions and customers of their orders."""
    cells = {role: Column.join([each.cells[role] for each in heads]) for role in heads[0].cells}
    ids, order, names = cells["order"], lines.cells["order"], some_of(each.name for each in heads)
    at = pc.index_in(order.values, ids.values).fill_null(-1).to_numpy()[order.codes]
    if not (at >= 0).any():
        return
    for role, header in heads[0].headers.items():
        surer = role == "date" and _rank(heads[0], "date") < _rank(lines, "date")
        if surer or role not in lines.headers:
            if role in ("date", "region", "customer"):
                rows = np.append(ids.first_rows(), -1)[at]
                lines.cells[role] = Column.join([cells[role], Column.full(1)])[rows]
                lines.lacks.pop(role, None)
            lines.headers[role] = header
    verdicts = np.zeros(len(ids.values) + 1, np.int8)
    np.maximum.at(verdicts, ids.codes, np.concatenate([each.reasons for each in heads]))
    struck = (lines.reasons == KEPT) & (verdicts[at] != KEPT)
    lines.reasons[struck], lines.withdrawn[struck] = verdicts[at][struck], True
    lines.notes.append(f"The lines were matched by their order id with the orders in {names}.")
    lines.alerts += [alert for each in heads for alert in each.alerts]
    if strays := order[(at < 0) & (lines.reasons == KEPT)].count_distinct():
        lines.alerts.append(
            f"{names} lacks {counted(strays, 'order')} of {lines.name}. They stand."
        )
