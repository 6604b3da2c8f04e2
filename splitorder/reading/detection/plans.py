"""A mapping for a plan or a stock report: its locations, and which measure is the stock."""

import re

import numpy as np

from splitorder._support import InputError, counted, slips, some_of
from splitorder.model import MOST_DCS, Allocation
from splitorder.reading.applying.matching import Match, lacking
from splitorder.reading.applying.plans import exact_rows, has_no_stock
from splitorder.reading.applying.rows import Rows
from splitorder.reading.applying.verdicts import verdict_on
from splitorder.reading.mappings import SHEET, Mapping, how_to_map
from splitorder.reading.numbers import are_numbers
from splitorder.reading.tables import Column, File, Table
from splitorder.reading.vocabulary import NEGATIVE, TOTAL, candidates, is_a, kinds_of

from .columns import Chooser
from .formats import settle_dates, settle_mark
from .side_tables import Sold, choose_sku, find_tables, refuse_several
from .sniffing import with_header
from .statuses import values_of

CURE = how_to_map("plan")
MEASURES = *kinds_of("stock")[:-1], "not stock"


def is_saved_plan(file: File) -> bool:
    return any(table.top[:1] == [["sku", "dc"]] for table in file.tables())


def detect_plan(
    files: list[File], encoding: str | None, sold: Sold, into: Mapping, alerts: list[str]
) -> Match:
    match, *others = find_tables(files, "plan", ("sku dc", "stock"), encoding, sold)
    if {"wave", "action"} <= set(match.table.header):
        raise InputError(
            f"{match.table.name} lists moves, and is no plan. Give the plan they lead to."
        )
    into.plan = match.mapping
    if match.table.header == ["sku", "dc"]:
        match.mapping.columns = {"sku": ["sku"], "dc": ["dc"]}
        match.mapping.locations = dict.fromkeys([*found_locations([match]), "*"], "keep")
    else:
        match = _read_header(_with_upper_header(match), sold, alerts)
    refuse_several([match, *others], "plan")
    return match


def _read_header(match: Match, sold: Sold, alerts: list[str]) -> Match:
    (table, mapping), chooser = match, Chooser(match, "plan")
    table.load(range(len(table.header)))
    is_number = [bool(name) and _holds_stock(table, p) for p, name in enumerate(table.header)]
    # Under a header such as "Warehouse 2", numbers are its stock.
    places = [
        [p for p in group if not is_number[p] or is_a(table.header[p], *kinds_of("dc")[:-1])]
        for group in chooser.ranked("dc")
    ]
    doubt = None
    try:
        choose_sku(chooser, sold, alerts)
        if chooser.preset.shape != "wide":
            chooser.choose("dc", places, cure=f"Name the right one {CURE}")
    except InputError as error:
        doubt = error
    sku, dc = chooser.position("sku"), chooser.position("dc")
    key, role = (sku, "dc") if dc is None else (dc, "sku")
    may_be_grouped = role not in mapping.columns and candidates(table.header, "stock")
    above = chooser.heading_column(key) if may_be_grouped and key is not None else None
    if above is not None and key is not None and not _is_a_grouping(table, key, role):
        chooser.take_heading(role, above)
    stock = None
    if "sku" in mapping.columns and "dc" not in mapping.columns and not doubt:
        stock = _choose_wide(chooser, is_number, alerts)
    # A draft gets all but its missing keys, since a report without its units would read wrongly.
    missing = [role for role in ("sku", "dc") if role not in mapping.columns and stock is None]
    mapping.columns |= {role: [SHEET] for role in missing}
    if stock is None:
        stock = _choose_long(chooser, is_number, alerts)
    if stock is not None:
        # Where a SKU that is not carried is "not stocked", 0 means sold out.
        mapping.zero_is_stocked = bool(stock.where(lambda cell: is_a(cell, "not stocked")).any())
        settle_mark(match, stock, [], alerts)
    for role in missing:
        del mapping.columns[role]
    if missing:
        mapping.locations = {} if "dc" in missing else mapping.locations
        cure = "Name it, or give the report another 'shape'," if missing == ["dc"] else "Name it"
        raise doubt or lacking(table, f"column {missing[0]!r}", f"{cure} {CURE}", missing[0])
    return match


def found_locations(matches: list[Match]) -> list[str]:
    """In the order of the rows."""
    dc = Column.join([exact_rows(match).required("dc") for match in matches]).compact()
    names = dc.values.take(np.argsort(dc.first_rows())[:1001]).to_pylist()
    return [name for name in names if name and not re.match(TOTAL, name, re.IGNORECASE)]


def _with_upper_header(match: Match) -> Match:
    """A pivot table has its locations in one row of the header, and its measures in the next."""
    table, row = match.table, match.table.header_row
    for first in (row - 1, row):
        if 0 <= first < len(table.top) - 1:
            upper, lower = table.top[first : first + 2]
            measures = [cell for cell in lower if is_a(cell, *MEASURES)]
            if len(measures) > len(set(measures)) and sum(map(bool, upper)) > 1:
                match = with_header(table, match.mapping, [first + 1, first + 2])
    return match


def _is_a_grouping(table: Table, key: int, role: str) -> bool:
    """Headings over SKUs that never repeat are more likely categories than locations."""
    skus = table.column(key)
    skus = skus[~skus.blank()]
    return role == "dc" and skus.count_distinct() == len(skus)


def _holds_stock(table: Table, position: int) -> bool:
    column = table.glance(position)
    is_header = column.among([table.header[position]])
    numbers, absent = are_numbers(column), has_no_stock(column) | is_header
    return (
        bool((numbers | absent).mean() > 0.95 and (numbers.any() or not column.blank().all()))
        if len(column)
        else False
    )


def _choose_long(chooser: Chooser, is_number: list[bool], alerts: list[str]) -> Column | None:
    """A row for each SKU and location. Returns the stock, if a column holds it."""
    table, mapping = chooser.table, chooser.mapping
    match = Match(table, mapping)
    groups = chooser.ranked("units", "stock")
    chooser.choose("units", groups, lambda _, cells: not are_numbers(cells, True).any())
    rows = exact_rows(match)
    sku, dc = rows.required("sku"), rows.required("dc")
    for role, own, other in (("sku", sku, dc), ("dc", dc, sku)):
        # A pivot table writes each name once, above the rows that share it.
        filled = own[~own.blank() & ~other.blank()]
        if "units" in mapping.columns and (own.blank() & ~other.blank()).sum() > max(
            1, len(filled) / 4
        ):
            is_once = not (np.diff(filled.codes) == 0).any() and filled.count_distinct() == len(
                filled
            )
            mapping.fill_down += [role] if is_once and not own.blank()[0] else []
    mapping.locations = dict.fromkeys(found_locations([match]), "keep")
    dates = chooser.ranked("date")
    if "units" not in mapping.columns:
        _question_placements(chooser, rows, is_number, dates, alerts)
        return None
    for position, name in chooser.unused():
        _list_conditions(chooser, rows, position, name)
    chooser.choose("bin", chooser.ranked("bin"))
    places = Column.side_by_side(
        [rows.required(r) for r in ("sku", "dc", "bin") if r in mapping.columns]
    )
    repeats = np.bincount(places.codes)[places.codes] > 1
    if (
        SHEET not in mapping.columns["sku"] + mapping.columns["dc"]
        and repeats.any()
        and (date := chooser.choose("date", dates)) is not None
    ):
        settle_dates([(match, rows.at(date))])
    stock = rows.required("units")
    if (negative := int((stock.matches(NEGATIVE) & repeats).sum())) > 2 + len(rows) / 4:
        raise InputError(
            f"{table.name} has {counted(negative, 'negative number')}, so it seems to list "
            "movements of stock. Export the stock on hand."
        )
    return stock


def _list_conditions(chooser: Chooser, rows: Rows, position: int, name: str) -> None:
    """A row may be of damaged goods, or of another measure than the stock on hand."""
    values = list(values_of(rows.glance(position)))
    if len(values) > 20:
        return
    if len(values) > 1 and all(is_a(value, *MEASURES) for value in values):
        groups = candidates(values, "stock")
        kept = [values[groups[0][0]]] if groups else values
    elif is_a(name, "condition") and values:
        kept = [value for value in values if not is_a(value, "unsellable")]
    else:
        return
    chooser.mapping.statuses[name] = {
        value: "keep" if value in kept else "drop" for value in values
    }


def _question_placements(
    chooser: Chooser, rows: Rows, is_number: list[bool], dates: list[list[int]], alerts: list[str]
) -> None:
    start = f"Every row of {chooser.table.name} counts as a placement, whatever its"
    numeric = [(p, name) for p, name in chooser.unused() if is_number[p]]
    if unsure := [name for p, name in numeric if not rows.at(p).matches("^[^-]*[1-9]").all()]:
        alerts.append(
            f"{start} numbers in {some_of(unsure)}. If one is the stock, name it as 'units' {CURE}"
        )
    elif dates and len(rows.glance(dates[0][0]).counts()) > 1:
        name = chooser.table.header[dates[0][0]]
        alerts.append(f"{start} {name!r}. If it lists several days, 'keep' the last one {CURE}")


def _choose_wide(chooser: Chooser, is_number: list[bool], alerts: list[str]) -> Column | None:
    """A row for each SKU, and a column for each location. Returns all their stock, if it is so."""
    table, mapping, others = chooser.table, chooser.mapping, chooser.unused()
    rows = exact_rows(Match(table, mapping))
    skus, numeric = rows.required("sku").counts(), [name for p, name in others if is_number[p]]
    if chooser.preset.locations:
        dcs = {n: "keep" for n in numeric if verdict_on(n, chooser.preset.locations) == "keep"}
    elif len(skus) < 0.75 * sum(skus.values()):
        return None  # Several rows for each SKU suggest a column of DCs under an unknown header.
    else:
        dcs = _locations_with_measures(numeric)
        # A location is beyond doubt if it has another measure too, or says "not stocked".
        is_sure = any(dc in name for dc in dcs.values() for name in numeric if name not in dcs)
        if not dcs:
            no_dc = "harmless", "like volume", "catalog id", "option", *kinds_of("sku"), *MEASURES
            marked = [name for name in numeric if rows.column(name).matches("not stocked").any()]
            marked += [name for name in numeric if is_a(name, "of a dc")]
            names = [name for name in numeric if name in marked or not is_a(name, *no_dc)]
            names = [name for name in names if not is_a(name, "not a dc")]
            dcs, is_sure = (
                dict.fromkeys(names if len(names) > 1 else [], "keep"),
                {*names} <= {*marked},
            )
        if dcs and not is_sure:
            alerts.append(
                f"{table.name} was read as a stock report of {some_of(dcs, 12)}. If one of those "
                f"is no DC, ignore it {CURE}"
            )
    if not dcs:
        return None
    mapping.shape = "wide"
    mapping.locations = {table.names[p]: dcs.get(table.names[p], "ignore") for p, _ in others}
    return Column.join([rows.column(name) for name in dcs])


def _locations_with_measures(names: list[str]) -> dict[str, str]:
    """Of headers such as "North / On hand" and "North / Reserved", the surest measure's."""
    by_measure: dict[str, dict[str, str]] = {}
    for name in names:
        cuts = [(name[: gap.start()], name[gap.end() :]) for gap in re.finditer(r"[\W_]+", name)]
        pairs = [pair for one, other in cuts for pair in ((one, other), (other, one)) if all(pair)]
        found = [(place, measure) for place, measure in pairs if is_a(measure, *MEASURES[:-1])]
        if found and not is_a(name, "not stock"):
            place, measure = max(found, key=lambda pair: len(pair[1]))
            if not is_a(place, "total", "all", *MEASURES):
                by_measure.setdefault(measure.strip("()[] ").lower(), {})[name] = place.strip(
                    "()[] "
                )
    measures = [measure for measure, places in by_measure.items() if len(places) > 1]
    return by_measure[measures[candidates(measures, "stock")[0][0]]] if measures else {}


def check_locations(plan: Allocation, alerts: list[str]) -> None:
    if len(plan.dcs) > MOST_DCS:  # Scoring will ask for some to be merged.
        return
    by_size = [plan.dcs[d] for d in np.argsort(-plan.stocked.sum(axis=0), kind="stable")]
    for number, dc in enumerate(by_size):
        for likely in slips(dc, by_size[:number])[:1]:
            alerts.append(
                f"The plan counts {some_of([likely, dc])} as different DCs. For {dc!r}, did you "
                f"mean {likely!r}? If so, merge them {CURE}"
            )
    stems = [re.sub(r"(/.+?)/.*", r"\1", dc) for dc in plan.dcs]
    if shelves := [dc for dc, stem in zip(plan.dcs, stems, strict=True) if stems.count(stem) > 1]:
        alerts.append(
            f"The plan counts {some_of(shelves)} as DCs. If they are shelves, merge them {CURE}"
        )
