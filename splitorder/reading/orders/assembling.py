"""From the lines of all the files to orders."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from splitorder._support import InputError, counted, some_of, warn
from splitorder._support.files import PathLike
from splitorder.model import Catalog, Orders, Report, order_matrix
from splitorder.reading.side_tables import catalog_with_headers, check_dates
from splitorder.reading.tables import Column, Source

from .assortment import described, settle_assortment
from .files import read_files
from .layouts import LineReader
from .lines import KEPT, NO_ORDER, REASONS, Lines
from .merging import merge
from .sense import check_items, check_last_dates, check_orders


def read_orders(
    source: Source,
    catalog: Source | Catalog | None = None,
    *,
    order_column: str | Sequence[str] | None = None,
    sku_column: str | Sequence[str] | None = None,
    date_column: str | None = None,
    date_format: str | None = None,
    region_column: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    exclude: PathLike | Sequence[PathLike] = (),
    fold_case: bool = False,
    customer_column: str | None = None,
    drop: str | Sequence[str] = (),
    sku_separator: str | None = None,
) -> Orders:
    """Read order lines as a shop exports them. The result's `report` accounts for every row.

    Parameters
    ----------
    source
        A file, a folder, a list of those, or a DataFrame. An order in several files counts once.
    catalog
        The assortment. Without it, the assortment is the SKUs of the lines kept.
    order_column, sku_column, date_column
        A column's header or its number from 1, where the reader cannot tell. A `date_column` of
        "none" ignores the dates. A list of order columns makes one id of them, and a list of SKU
        columns one SKU, such as "Tee / M".
    date_format
        "day-first", "month-first", "year-first", or a pattern such as "%d/%m/%Y".
    region_column
        The column that holds each order's region. Without it, no region is read.
    sheet
        A workbook's sheet, or a pattern such as ``"*"`` for several.
    encoding
        The encoding of text files that are not UTF-8 and have no byte-order mark.
    exclude
        SKUs, shell patterns, or files of them, to leave out of the orders and the assortment.
    fold_case
        Put all SKUs in upper case, which merges those that differ only in case.
    customer_column
        The column that tells customers apart, or "none". It serves only to widen intervals.
    drop
        Rows to leave out, each as "COLUMN=VALUE". In the value, `*` stands for any text.
        "COLUMN<0" leaves out the rows with a negative number.
    sku_separator
        What stands between the SKUs, where one cell lists several.
    """
    named = {"order": order_column, "sku": sku_column, "date": date_column, "region": region_column}
    named["customer"] = customer_column
    columns_named = {role: _texts(names) for role, names in named.items() if _texts(names)}
    reader = LineReader(columns_named, _texts(drop), sku_separator)
    parts, alerts = read_files(source, catalog, reader, sheet, encoding)
    files = tuple(part.name for part in parts)
    lines, seconds = merge(parts, date_format, alerts)
    del parts
    taken: dict[str, str] = {}
    if catalog is not None and not isinstance(catalog, Catalog):
        catalog, taken, notes = catalog_with_headers(
            catalog, encoding, lines.headers.get("sku"), alerts, date_format, lines.cells["sku"]
        )
        lines.notes += notes
    catalog, columns = settle_assortment(lines, catalog, exclude, fold_case)

    kept = lines.reasons == KEPT
    if not kept.any():
        raise _nothing_kept(lines, files)
    check_orders(lines, seconds)
    lines.headers.pop("store", None)
    rows = slice(None) if kept.all() else kept
    orders = _assemble(lines, rows, columns[rows], seconds, catalog)

    counts = lines.count_reasons()
    counts["repeated"] = int(kept.sum()) - orders.matrix.nnz
    if counts[NO_ORDER]:
        alerts.append(f"Left out {counted(counts[NO_ORDER], 'row')} with a SKU but no order id.")
    left_out = {reason: count for reason, count in counts.items() if count or reason in REASONS}
    sales = orders.sales
    check_items(lines, orders.skus[sales > 0], sales[sales > 0])
    check_last_dates(orders, alerts)
    check_dates(orders, alerts)
    for alert in alerts:
        warn(alert)
    missing = [role for role in ("status", "date", "quantity") if role not in lines.headers]
    missing += ["volume"] if catalog.volumes is None else []
    account = len(kept), orders.matrix.nnz, left_out, alerts + lines.notes, missing, taken
    return replace(orders, report=Report(files, lines.headers, *account))


def _texts(given: object) -> list[str]:
    several = isinstance(given, list | tuple)
    return [str(each) for each in (given if several else [given]) if each is not None]  # type: ignore[attr-defined]


def _assemble(
    lines: Lines,
    rows: np.ndarray | slice,
    columns: np.ndarray,
    seconds: np.ndarray | None,
    catalog: Catalog,
) -> Orders:
    """Put the orders of the kept rows in time order. Their other rows may give date and region."""
    order = lines.cells["order"]
    first = order[rows].first_rows()
    sequence = np.flatnonzero(first < len(columns))
    sequence = sequence[np.argsort(order.first_rows()[sequence], kind="stable")]
    dates = None
    if seconds is not None:
        earliest = np.full(len(order.values), np.nan)
        np.fmin.at(earliest, order.codes, seconds)
        sequence, dates = _in_time_order(sequence, earliest[sequence], lines.alerts)
    position = np.zeros(len(order.values), np.int32)
    position[sequence] = np.arange(len(sequence))
    matrix = order_matrix(position[order.codes[rows]], columns, (len(sequence), len(catalog)))

    catalog, regions, customers = described(catalog, lines, rows, columns), None, None
    if "region" in lines.cells:
        regions = _first_filled(lines.cells["region"], order)[sequence]
    ids = pd.Index(order.values.take(sequence).to_pandas(), dtype=str)
    if (customer := lines.cells.get("customer")) is not None:
        # A hash, so that files that are read apart agree, and no one's id is kept.
        texts = _first_filled(customer, order)[sequence]
        customers = np.where(texts == "", 0, pd.util.hash_array(texts).astype(np.int64))
    return Orders(matrix, ids, catalog, dates, regions, customers=customers)


def _in_time_order(
    sequence: np.ndarray, seconds: np.ndarray, alerts: list[str]
) -> tuple[np.ndarray, np.ndarray | None]:
    undated = np.isnan(seconds)
    if undated.all():
        return sequence, None
    if undated.any():
        alerts.append(
            f"{counted(undated.sum(), 'order')} had no date, and took that of the order above. "
            "If another column dates them all, name it with `date_column`."
        )
        seconds = pd.Series(seconds).ffill().bfill().to_numpy()
    if seconds[0] > seconds[-1] and (np.diff(seconds) <= 0).all():
        # The newest order comes first, and so also within each day.
        sequence, seconds = sequence[::-1], seconds[::-1]
    by_time = np.argsort(seconds, kind="stable")
    return sequence[by_time], seconds[by_time].astype(np.int64).astype("datetime64[s]")


def _first_filled(column: Column, order: Column) -> np.ndarray:
    filled = ~column.blank()
    return column.texts(np.append(column.codes[filled], -1)[order[filled].first_rows()])


def _nothing_kept(lines: Lines, files: tuple[str, ...]) -> InputError:
    counts = lines.count_reasons()
    if not len(lines.reasons):
        return InputError(f"{some_of(files)} has a header but no rows. Export a longer period.")
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in counts.items() if count)
    cure = "Check `sku_column` and `exclude`, or export orders that were shipped."
    if counts["not in the catalog"]:
        cure = "Check that the catalog and the orders use the same codes (`sku_column`)."
    return InputError(f"No row of {some_of(files)} is left: {reasons}. {cure}")
