"""A plan, from its own file or from a stock report."""

import numpy as np
import pandas as pd

from splitorder._support import InputError, slips, some_of, warn
from splitorder.model import Allocation
from splitorder.model.orders import moment_of
from splitorder.reading.headers import Candidates
from splitorder.reading.tables import Source, Table

from .rows import is_total, read_table, require_filled
from .stock import placements, stock_columns

DATE_LABEL = "Made from the orders before"


def read_plan(source: Source, *, encoding: str | None = None) -> Allocation:
    """Read a plan: the columns `sku` and `dc`, and a row for each placement.

    Parameters
    ----------
    source
        A file or a DataFrame. Of a workbook's sheets, the one named "Plan" is taken, and
        the plan gets the date that `hand_over` wrote there. A stock report serves too.
    encoding
        The encoding of a text file that is not UTF-8.
    """
    report = read_table(source, "plan", ["sku", "dc"], [], encoding, more=_other_columns)
    table, rows = report.table, placements(report) if len(report.headers) > 2 else report.rows
    if len(rows) > 1 and is_total(rows["sku"].iloc[-1]):
        # A SKU may be called "Total", and a DC "12", but hardly both at the end of 12 rows.
        *dcs, last = rows["dc"]
        if not last or (last == str(len(dcs)) and len(dcs) > 2 and not dcs[0].isdigit()):
            rows = rows.iloc[:-1]
    require_filled(rows, ["sku", "dc"], table)
    if rows.empty:
        raise InputError(f"The plan {table.name} is empty. Give it a row for each SKU and DC.")
    sku_codes, skus = pd.factorize(rows["sku"], sort=True)
    dc_codes, dcs = pd.factorize(rows["dc"])
    if len(dcs) > 1000:
        raise InputError(f"The plan {table.name} names {len(dcs):,} DCs. Check its dc column.")
    by_size = dcs[np.argsort(-np.bincount(dc_codes), kind="stable")]
    for number, dc in enumerate(by_size[:50]):
        for likely in slips(dc, by_size[:number])[:1]:
            warn(
                f"The plan counts {some_of([likely, dc])} as different DCs. For {dc!r}, did you "
                f"mean {likely!r}? If so, spell them alike."
            )
    if len(shelves := dcs[dcs.str.replace(r"(/.+/).*", r"\1", regex=True).duplicated(False)]):
        warn(f"The plan counts {some_of(shelves)} as DCs. If they are shelves, name their DC.")
    stocked = np.zeros((len(skus), len(dcs)), bool)
    stocked[sku_codes, dc_codes] = True
    return Allocation(pd.Index(skus, dtype=str), tuple(dcs), stocked, date=_date_of(table))


def _other_columns(table: Table, found: Candidates) -> Candidates:
    if {"wave", "action"} <= set(table.header):
        raise InputError(f"{table.name} lists moves, and is no plan. Give the plan they lead to.")
    return stock_columns(table, found)


def _date_of(table: Table) -> np.datetime64 | None:
    """The date on the summary sheet of a hand-over workbook."""
    for sheet in table.siblings:
        for row in sheet.top:
            if len(row) > 1 and row[0] == DATE_LABEL and row[1]:
                if (date := moment_of(row[1])) is None:
                    raise InputError(
                        f"{sheet.name} dates the plan {row[1][:40]!r}. Write a date such as "
                        "2025-07-01 there, or empty the cell."
                    )
                return date
    return None
