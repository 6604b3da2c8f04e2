"""Which columns of a catalog are used beside the plain ones, and which are pointed out."""

import warnings

import pandas as pd

from splitorder._support import some_of
from splitorder.model.catalog import FACTS
from splitorder.reading.headers import Candidates
from splitorder.reading.numbers import holds_numbers
from splitorder.reading.tables import Column, Table
from splitorder.reading.vocabulary import candidates, find, kinds_of, squash

from .facts import find_traits, near_misses
from .families import family_columns
from .rows import key_columns

OPTION = "option "


def other_columns(
    table: Table, found: Candidates, sku_column: str, sold: Column | None, alerts: list[str]
) -> Candidates:
    """The columns of families, facts, names and traits, and a truer column of SKUs if any."""
    header = table.header
    added = family_columns(header) | {role: candidates(header, role) for role in FACTS}
    added["name"] = candidates(header, "catalog name")
    if options := key_columns(header, sku_column)[1:]:
        added |= {f"{OPTION}{number}": [group] for number, group in enumerate(options)}
    elif sold is not None and (better := _column_like(table, found, sku_column, sold)) is not None:
        alerts.append(f"The catalog's {header[better]!r} holds the orders' SKUs, and is used.")
        added["sku"] = [[better]]
    used = {p for groups in (found | added).values() for group in groups for p in group}
    for name, role in near_misses(header, used).items():
        alerts.append(f"The catalog's column {name!r} is not used. To use it, head it {role!r}.")
        used.add(header.index(name))
    if not found["volume"] and (numeric := _unknown_numbers(table, used)):
        alerts.append(
            f"The catalog's numbers in {some_of(numeric)} are not used, so capacity counts "
            "SKUs. If they are volumes, head that column 'volume'."
        )
    added |= find_traits(table, found["category"], used)
    return {role: list(filter(None, groups)) for role, groups in added.items()}


def _unknown_numbers(table: Table, used: set[int]) -> list[str]:
    kinds = "harmless", "personal", "catalog id", "trait", "not a trait", *kinds_of("sku")
    known = used.union(find(table.header, *kinds))
    return [
        name for p, name in enumerate(table.header) if p not in known and holds_numbers(table, p)
    ]


def _column_like(table: Table, found: Candidates, sku_column: str, sold: Column) -> int | None:
    """The column that holds most of the orders' SKUs, if those that headers point to hold none.

    Any column of numbers has some short ones. So those count only as the catalog's ids, if the
    orders call them ids too, and if its SKUs are not numbers that may have lost their zeros.
    """
    names = pd.Index(sold.values.to_pandas()).str.upper()
    surest = [p for group in found["sku"] for p in group if any(table.sample(p))][:1]
    if not surest or names.isin([cell.upper() for cell in table.sample(surest[0]) if cell]).any():
        return None
    every = range(len(table.header))
    with warnings.catch_warnings(action="ignore"):  # Of columns that cannot be read.
        columns = table.glance(every)
    matches = [names.isin(columns[p].tidy().values.to_pandas().str.upper()) for p in every]
    by_id = squash(sku_column).endswith("id") and not holds_numbers(table, surest[0])
    ids = find(table.header, "catalog id") if by_id else []
    telling = ~names.str.fullmatch(r"\d{0,5}")
    shares = [(matches[p] & (names != "" if p in ids else telling)).mean() for p in every]
    if matches[surest[0]][names != ""].any() or max(shares) <= 0.5:
        return None
    return shares.index(max(shares))
