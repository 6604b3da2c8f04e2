"""Several exports as one: where they overlap, and where they only seem to."""

import numpy as np
import pandas as pd

from splitorder._support import counted, some_of
from splitorder.reading.dates import DAY_SECONDS, read_dates
from splitorder.reading.tables import Column

from .lines import KEPT, REASON_CODES, Lines


def merge(
    parts: list[Lines], date_format: str | None, alerts: list[str]
) -> tuple[Lines, np.ndarray | None]:
    """Join the files' lines. Returns them, and each line's time in seconds if there are dates."""
    parts = [part for part in parts if len(part)] or parts[:1]
    alerts += dict.fromkeys(alert for part in parts for alert in part.alerts)
    seconds = _seconds(parts, date_format, alerts)
    if len(parts) == 1:
        parts[0].alerts = alerts
        return parts[0], seconds
    for number, part in enumerate(parts, 1):
        if "order" not in part.headers:  # Each file numbers its baskets from 1.
            order = part.cells["order"]
            ids = Column.of([f"{number}-{line}" for line in order.values.to_pylist()])
            part.cells["order"] = ids[order.codes]
    cells = {
        role: Column.join([p.cells.get(role, Column.full(len(p))) for p in parts])
        for role in {role for part in parts for role in part.cells}
    }
    headers = {
        role: ", ".join(dict.fromkeys(p.headers[role] for p in parts if role in p.headers))
        for role in dict.fromkeys(role for part in parts for role in part.headers)
    }
    notes = list(dict.fromkeys(note for part in parts for note in part.notes))
    if 0 < len(stand_ins := [part.name for part in parts if part.stand_in]) < len(parts):
        alerts.append(
            f"{some_of(stand_ins)} has no SKUs, so its items do not match those of the other "
            "files. Give `sku_column` a column that is filled in all of them."
        )
    lines = Lines("", cells, headers, notes, unused_date=parts[0].unused_date, alerts=alerts)
    lines.reasons = np.concatenate([part.reasons for part in parts])
    files = np.repeat(np.arange(len(parts), dtype=np.int32), [len(part) for part in parts])
    shared = _rows_of_shared_ids(cells["order"], files)
    if seconds is not None and len(shared):
        _part_namesakes(lines, shared, files, seconds, alerts)
    withdrawn = np.concatenate([part.withdrawn for part in parts])
    if withdrawn[shared].any():
        _withdraw(lines, shared, files, withdrawn)
    return lines, seconds


def _seconds(parts: list[Lines], date_format: str | None, alerts: list[str]) -> np.ndarray | None:
    dates = [part.cells.pop("date") for part in parts if "date" in part.cells]
    if len(dates) < len(parts):
        if dates:
            undated = some_of(part.name for part in parts if "date" not in part.headers)
            alerts.append(f"{undated} has no dates, so all orders stay in the order of the files.")
        for part in parts:
            part.headers.pop("date", None)
        return None
    # A footer's date cell may hold anything, but eBay's summary rows date their orders.
    used = []
    for part, date in zip(parts, dates, strict=True):
        order = part.cells["order"]
        real = np.zeros(len(order.values), bool)
        real[order.codes[(part.reasons != REASON_CODES["no SKU"]) & ~order.blank()]] = True
        used.append(order.spread(real) & ~date.blank())
    columns = [date[rows].compact() for date, rows in zip(dates, used, strict=True)]
    names = [f"the column {part.headers['date']!r} of {part.name}" for part in parts]
    dated = np.concatenate(used)
    seconds = np.full(len(dated), np.nan)
    seconds[dated] = np.concatenate(read_dates(columns, names, date_format))
    return seconds


def _rows_of_shared_ids(order: Column, files: np.ndarray) -> np.ndarray:
    shared = np.zeros(len(order.values), bool)
    shared[order.codes[files != files[order.first_rows()[order.codes]]]] = True
    return np.flatnonzero(order.spread(shared))


def _part_namesakes(
    lines: Lines, rows: np.ndarray, files: np.ndarray, seconds: np.ndarray, alerts: list[str]
) -> None:
    """Keep apart orders that share an id but not a date: two shops may both count from 1001."""
    order = lines.cells["order"]
    table = pd.DataFrame({"id": order.codes[rows], "file": files[rows], "time": seconds[rows]})
    in_file = table.groupby(["id", "file"])["time"]
    start = in_file.transform("min")
    if (in_file.transform("max") - start > DAY_SECONDS).any():
        return  # The dates are those of lines, so they cannot tell orders apart.
    later = (start - table.groupby("id")["time"].transform("min") > 2 * DAY_SECONDS).to_numpy()
    if not later.any():
        return
    days = (start[later].to_numpy() // DAY_SECONDS).astype(np.int64).astype("datetime64[D]")
    ids = order[rows[later]].tolist()
    renamed = Column.of([f"{name} ({day})" for name, day in zip(ids, days, strict=True)])
    both = Column.join([order, renamed])
    both.codes[rows[later]] = both.codes[len(order) :]
    lines.cells["order"] = both[: len(order)]
    alerts.append(
        f"The files use {counted(len(set(ids)), 'order id')} for orders of different dates, such "
        f"as {ids[0]!r}. These count as different orders."
    )


def _withdraw(lines: Lines, rows: np.ndarray, files: np.ndarray, withdrawn: np.ndarray) -> None:
    """Leave out a line that one export shows as standing and another as cancelled or refunded."""
    reasons = lines.reasons[rows]
    table = pd.DataFrame({role: lines.cells[role].codes[rows] for role in ("order", "sku")})
    table = table.assign(file=files[rows], stands=reasons == KEPT)
    stands = table.groupby(["order", "sku", "file"])["stands"].transform("any")
    table["reason"] = np.where(withdrawn[rows] & ~stands, reasons, 0)
    verdict = table.groupby(["order", "sku"])["reason"].transform("max")
    lines.reasons[rows] = np.where(reasons == KEPT, verdict, reasons)
