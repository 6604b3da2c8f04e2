"""A catalog's optional columns: the retailer's forecast, dates of launch and end, and traits."""

import re

import pandas as pd

from splitorder._support import InputError, counted, some_of
from splitorder.model import Orders
from splitorder.model.catalog import FACTS
from splitorder.model.lifetimes import contradicted
from splitorder.reading.dates import OR_ANOTHER_COLUMN, read_dates
from splitorder.reading.headers import Candidates
from splitorder.reading.numbers import positive_numbers
from splitorder.reading.tables import Column, Table
from splitorder.reading.vocabulary import MISSING, find, is_a, kinds_of

from .rows import SideTable

TRAIT, MOST_TRAITS = "trait: ", 6
MOST_STATUSES = 5
# Databases write a far year for a date that is not set.
NOT_SET, FAR_OFF = r"\b[29]999(?:\b|\d{4}$)", pd.Timestamp("2199-12-31")


def find_traits(table: Table, categories: list[list[int]], used: set[int]) -> Candidates:
    """Other columns of text, such as a brand. A status is none: it tells what happened later."""
    header, broader = table.header, [p for group in categories for p in group]
    worded = (
        p
        for p, name in enumerate(header)
        if name and p not in used and not is_a(name, "personal", "not a trait", "status")
        if any(re.fullmatch(r"[^\W\d].{0,60}", cell) for cell in table.sample(p))
    )
    category = next((p for p in broader if any(table.sample(p))), None)
    traits = [
        p for p in dict.fromkeys([*find(header, "trait"), *broader, *worded]) if p != category
    ]
    return {TRAIT + header[p]: [[p]] for p in traits[:MOST_TRAITS]}


def with_facts(catalog: SideTable, date_format: str | None, alerts: list[str]) -> pd.DataFrame:
    """The rows with their facts as numbers and dates, and without traits that group nothing."""
    rows, table, headers = catalog
    for role in [role for role in rows if role in FACTS]:
        given = rows[role][~Column.of(rows[role]).matches(MISSING)]
        try:
            if role == "forecast":
                values = positive_numbers(given, role, table, or_zero=True)
                rows = rows.assign(forecast=pd.Series(values, given.index))
            else:
                where = f"{headers[role]!r} of {table.name}"
                rows = rows.assign(**{role: _dates(given, role, where, date_format)})
        except InputError as error:
            cause = str(error).replace(OR_ANOTHER_COLUMN, "")
            alerts.append(f"The catalog's column {headers[role]!r} is not used. {cause}")
            rows = rows.drop(columns=role)
    traits = rows.filter(like=TRAIT).nunique()
    # A few values under an unknown header may be a status, in any language.
    known = [is_a(headers[role], "trait", *kinds_of("category")) for role in traits.index]
    too_few = traits <= [1 if each else MOST_STATUSES for each in known]
    return rows.drop(columns=traits.index[too_few | (traits > len(rows) / 2)])


def _dates(cells: pd.Series, role: str, where: str, date_format: str | None) -> pd.Series:
    not_set = cells.str.contains(NOT_SET)
    given = cells[~not_set & (cells != "0")]
    (seconds,) = read_dates([Column.of(given)], [where], date_format)
    dates = pd.Series(pd.to_datetime(seconds, unit="s"), given.index).reindex(cells.index)
    return dates.mask(not_set, FAR_OFF) if role == "launch" else dates


def near_misses(header: list[str], used: set[int]) -> dict[str, str]:
    """Unused headers that seem to be meant as a fact, each with the header that would be read."""
    meant = ((p, role) for role in FACTS for p in find(header, f"like {role}"))
    lacking = [role for role in FACTS if not find(header, role)]
    return {header[p]: role for p, role in meant if p not in used and role in lacking}


def check_dates(orders: Orders, alerts: list[str]) -> None:
    faults = {"launch": "sell long before it", "end": "sell long after it, or launch later"}
    for role, fault in faults.items():
        if len(skus := orders.skus[contradicted(orders, role)]):
            alerts.append(
                f"The {role} date of {counted(len(skus), 'SKU')} is not used: {some_of(skus)}. "
                f"They, or many with the same date, {fault}. Correct it, or leave it blank."
            )
