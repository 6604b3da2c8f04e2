"""How a catalog, a plan, rules or costs become rows of text."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import pandas as pd

from splitorder._support import InputError
from splitorder._support.files import unprotect
from splitorder.reading.headers import Candidates, lacking, read_roles, the_one
from splitorder.reading.tables import (
    SheetTable,
    Source,
    Table,
    TextTable,
    guarded,
    pick_sheets,
    tables_of,
)
from splitorder.reading.vocabulary import TOTAL, candidates, find, find_named, squash


class SideTable(NamedTuple):
    rows: pd.DataFrame  # Indexed by row, without empty rows or repeated headers.
    table: Table
    headers: dict[str, str]


def read_table(
    source: Source,
    what: str,
    required: list[str],
    optional: list[str],
    encoding: str | None,
    sku_column: str | None = None,
    more: Callable[[Table, Candidates], Candidates] = lambda *_: {},
) -> SideTable:
    """Read one table's columns by role. `more` adds roles once the header is known."""

    def columns_of(header: Sequence[str]) -> Candidates:
        found = {role: candidates(header, role) for role in required + optional}
        if sku_column and (named := key_columns(header, sku_column)):
            found["sku"] = named[:1]
        elif what == "catalog" and not found["sku"] and (ids := find(header, "catalog id")):
            found["sku"] = [ids]
        return found

    def score(row: Sequence[str]) -> int:
        return sum(
            10 if role in required else 1 for role, found in columns_of(row).items() if found
        )

    def fits(table: Table) -> bool:
        return table.score >= 10 * len(required)

    results: list[SideTable] = []
    for tables in tables_of(source, score, encoding):
        titled = [t for t in tables if isinstance(t, SheetTable) and squash(t.sheet.name) == what]
        cure = f"Name the right one {what.title()!r}, or save it as CSV."
        table = pick_sheets(list(filter(fits, titled)) or tables, fits, None, cure)[0]
        table.siblings = [other for other in tables if other is not table]
        if results:
            raise InputError(f"Several files were given as the {what}. Give one.")
        found = columns_of(table.header)
        # The hand-over workbook and a DataFrame hold names as they are. A CSV may hold them
        # behind an apostrophe, also after it was saved as a workbook.
        exact = isinstance(source, pd.DataFrame) or (table in titled and len(tables) > 1)
        with guarded(table.name):
            found |= more(table, found) if found[required[0]] else {}
            for role in (role for role in required if not found[role]):
                raise lacking(table, f"column {role!r}", f"Head one of them {role!r}.", role)
            results.append(_rows(table, found, required, what == "plan", exact))
    return results[0]


def key_columns(header: Sequence[str], name: str) -> list[list[int]]:
    """The column of this name, or those of all its parts if it is joined, as "Product + Size"."""
    parts = [find_named(header, part) for part in name.split(" + ")]
    return [whole] if (whole := find_named(header, name)) else parts if all(parts) else []


def _rows(
    table: Table, found: Candidates, required: list[str], plan: bool, exact: bool
) -> SideTable:
    chosen, columns = read_roles(table, found, tidy=not plan)
    for role in required:
        chosen.setdefault(role, found[role][0])
    if found.get("volume") and "volume" not in chosen:
        raise InputError(f"The volume column of {table.name} is blank. Fill it in, or delete it.")
    names = [p for p in chosen.pop("name", []) if p not in chosen["sku"]]
    at = {
        role: the_one(table, positions, columns, role, f"Head only one of them {role!r}.")
        for role, positions in chosen.items()
    }
    at |= {"name": names[0]} if names else {}
    clean = _plan_cleaner(table, exact) if plan else str
    rows = pd.DataFrame(
        {role: list(map(clean, columns[p].tolist())) for role, p in at.items()}, dtype=str
    )
    repeats = {role: rows[role].str.lower() == table.header[p].lower() for role, p in at.items()}
    headed = pd.DataFrame(repeats).all(axis=1)
    # In a DC that is called "dc", a SKU may be called "sku".
    if plan and (headed.all() or (repeats["dc"] & ~headed).any()):
        headed[:] = False
    headers = {role: table.header[p] for role, p in at.items()}
    filled = ~rows.isin(["", "```"])  # A table that was pasted from a chat ends in a fence.
    return SideTable(rows[filled.any(axis=1) & ~headed], table, headers)


def _plan_cleaner(table: Table, exact: bool) -> Callable[[str], str]:
    quoted = isinstance(table, TextTable) and table.start.startswith('"sku","dc"')

    def clean(cell: str) -> str:
        name = cell if quoted else cell.strip().strip("\0")
        return name if exact else unprotect(re.sub(r'^="(.*)"$', r"\1", name))

    return clean


def is_total(cell: str) -> bool:
    return bool(re.match(TOTAL, cell, re.IGNORECASE))


def require_filled(rows: pd.DataFrame, roles: list[str], table: Table) -> None:
    for role in roles:
        for row in rows.index[rows[role] == ""]:
            raise InputError(f"{table.place(row)} has no {role}. Fill it in, or delete the row.")
