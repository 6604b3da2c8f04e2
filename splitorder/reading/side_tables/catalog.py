"""The assortment, from a plain catalog or from a shop's export of its products."""

import re
from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd

from splitorder._support import InputError, some_of, warn
from splitorder.model import Catalog
from splitorder.model.catalog import FACTS, from_table
from splitorder.reading.numbers import positive_numbers
from splitorder.reading.tables import Column, Source, Table, refuse_damaged
from splitorder.reading.vocabulary import is_a

from .catalog_columns import OPTION, other_columns
from .facts import with_facts
from .families import with_families
from .rows import SideTable, is_total, read_table


def read_catalog(
    source: Source, *, encoding: str | None = None, sku_column: str | None = None
) -> Catalog:
    """Read the assortment: a column `sku`, and optionally `category`, `volume` and `name`.

    The columns `forecast`, `launch` and `end`, and other columns of text, become its `facts`.

    Parameters
    ----------
    source
        A file or a DataFrame. Usual synonyms, such as `product_id`, serve as headers.
    encoding
        The encoding of a text file that is not UTF-8.
    sku_column
        A header that holds the SKUs, if the catalog has it.
    """
    alerts: list[str] = []
    catalog, *_ = catalog_with_headers(source, encoding, sku_column, alerts)
    for alert in alerts:
        warn(alert)
    return catalog


def catalog_with_headers(
    source: Source,
    encoding: str | None,
    sku_column: str | None,
    alerts: list[str],
    date_format: str | None = None,
    sold: Column | None = None,
) -> tuple[Catalog, dict[str, str], list[str]]:
    """The catalog, its header for each role, and its notes. `sold` are the orders' SKUs."""
    optional = ["category", "volume"]
    more = partial(other_columns, sku_column=sku_column or "", sold=sold, alerts=alerts)
    rows, table, headers = read_table(
        source, "catalog", ["sku"], optional, encoding, sku_column, more
    )
    key = ["sku", *rows.filter(regex=f"^{OPTION}")]
    rows["sku"] = Column.side_by_side([Column.of(rows[role]) for role in key]).tolist()
    headers["sku"] = " + ".join(headers[role] for role in key)
    rows = with_families(rows.drop(columns=key[1:]), sold)
    rows = rows[rows["sku"] != ""]
    if len(rows) > 1 and is_total(rows["sku"].iloc[-1]) and _sums_up(rows, table):
        rows = rows.iloc[:-1]
    if rows.empty:
        raise InputError(f"The catalog {table.name} lists no SKU. Give it a row for each.")
    refuse_damaged(Column.of(rows["sku"]), f"The catalog {table.name}")
    if "volume" in rows:
        rows = _with_volumes(SideTable(rows, table, headers), alerts)
    rows = with_facts(SideTable(rows, table, headers), date_format, alerts)
    taken = {role: headers[role] for role in rows}
    return catalog_of(rows, f"The catalog {table.name}"), taken, table.notes


def _with_volumes(catalog: SideTable, alerts: list[str]) -> pd.DataFrame:
    rows, table, headers = catalog
    try:
        return rows.assign(volume=positive_numbers(rows["volume"], "volume", table))
    except InputError as error:
        if not is_a(name := headers["volume"], "rounded volume"):
            raise InputError(f"{error} To count SKUs instead, delete the column.") from None
        alerts.append(f"The catalog's {name!r} is not used, so capacity counts SKUs. {error}")
        return rows.drop(columns="volume")


def _sums_up(rows: pd.DataFrame, table: Table) -> bool:
    """Tell a totals row from a product that is called "Total"."""
    if not re.fullmatch(r"[\d.,]*", rows.iloc[-1].get("category", "")):
        return False
    if not rows.iloc[-1].get("volume"):
        return True
    *volumes, last = positive_numbers(rows["volume"], "volume", table)
    return bool(np.isclose(sum(volumes), last, rtol=0.01))


def catalog_of(rows: pd.DataFrame, name: str) -> Catalog:
    if "category" in rows and rows["sku"].duplicated().any():  # A blank contradicts nothing.
        given = rows["category"].mask(rows["category"] == "")
        first = given.groupby(rows["sku"]).transform("first")
        rows = rows.assign(category=given.fillna(first).fillna(""))
    rows = rows.drop_duplicates(rows.columns.intersection(["sku", "category", "volume", *FACTS]))
    if len(twice := rows["sku"][rows["sku"].duplicated()].unique()):
        raise InputError(
            f"{name} lists {some_of(twice)} twice with different values. Keep one row for each SKU."
        )
    rows = rows.assign(name=printable(rows["name"])) if "name" in rows else rows
    return from_table(rows.set_index("sku").sort_index())


def printable(names: Iterable[str]) -> np.ndarray:
    """Product names on one line, without the codes that would steer a terminal."""
    cleaned = pd.Series(names, dtype=str).str.replace(
        r"(\x1b\[[\d;]*m|[\x00-\x1f\x7f])+", " ", regex=True
    )
    return cleaned.str.strip().to_numpy(object)
