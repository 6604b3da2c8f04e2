"""Whether the orders that were read make sense. Nothing is dropped or merged here."""

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from splitorder._support import InputError, counted
from splitorder.model import Orders
from splitorder.model.present import count_strays
from splitorder.reading.dates import DAY_SECONDS
from splitorder.reading.tables import Column
from splitorder.reading.vocabulary import MISSING, NEGATIVE, any_of, is_a, kinds_of

from .lines import KEPT, REASON_CODES, Lines

SAMPLE_ROWS = 50_000
LINES_APART = 14 * DAY_SECONDS
FEE = f"(^|[^a-z])({any_of('fee')})($|[^a-z])|^gift[ _-]?\\d|^({any_of('whole fee')})$"


def check_orders(lines: Lines, seconds: np.ndarray | None) -> None:
    """Warn if the id seems to be that of a customer, of a product, or of nothing."""
    if seconds is None and (date := lines.unused_date):
        lines.notes.append(f"{date!r} holds dates. If they are the orders': `date_column={date!r}`")
    if "order" not in lines.headers:
        return
    kept, name = lines.reasons == KEPT, lines.headers["order"]
    order = lines.cells["order"][kept]
    if not _check_twins(lines, order, "orders"):
        _check_endings(lines, seconds)
    rows = np.bincount(order.codes, minlength=len(order.values))
    if rows.max() >= max(8, len(order) / 2):
        skus = lines.cells["sku"].codes[kept][order.codes == rows.argmax()]
        if len(np.unique(skus)) < len(skus) or np.count_nonzero(rows) > 5:
            lines.alerts.append(
                f"One id in {name!r} covers {rows.max():,} of the {len(order):,} rows. If they "
                "are not one order, name the column of order ids with `order_column`."
            )
    ids, items = order[:SAMPLE_ROWS], lines.cells["sku"][kept][:SAMPLE_ROWS]
    if 5 < items.count_distinct() == items.count_pairs(ids) < len(items) / 3:
        lines.alerts.append(
            f"Each SKU comes on many rows, always with the same {name!r}. If that describes the "
            "product, name the column of order ids with `order_column`."
        )

    def warn_if_many(varies: np.ndarray, fault: str, role: str | None) -> None:
        if (count := int(varies.sum())) <= 0.05 * np.count_nonzero(rows > 1):
            return
        cure = "Each counts as one order, at its earliest date. Check that no id is used twice."
        if role:
            key = [*name.split(" + "), lines.headers[role]]
            cure = f"If {name!r} names customers, or its numbers are used again, add that column "
            cure += f"to the id: `order_column={key!r}`"
        lines.alerts.append(f"The lines of {counted(count, 'order')} {fault}. {cure}")

    def spread(values: np.ndarray) -> np.ndarray:
        low, high = np.full((2, len(rows)), np.nan)
        np.fmin.at(low, order.codes, values[kept])
        np.fmax.at(high, order.codes, values[kept])
        return high - low

    if seconds is not None:
        # An order's lines may well ship on different days.
        ordered = is_a(lines.headers["date"], *kinds_of("date")[:-1])
        limit, words = (0.5, "on different days") if ordered else (28, "over four weeks apart")
        gaps, whole = spread(seconds), np.fmax.reduce(seconds) - np.fmin.reduce(seconds)
        if (varies := gaps > limit * DAY_SECONDS).any():
            # A customer's id, or a reused one, comes back much later or all through the file.
            gap, runs = np.median(gaps[varies]), np.count_nonzero(np.diff(order.codes)) + 1
            of_lines = is_a(name, "order id", "order") and runs == np.count_nonzero(rows)
            reused = gap > LINES_APART or (gap > whole / 5 and not of_lines)
            warn_if_many(varies, f"are dated {words}", "date" if reused else None)
    elif is_a(name, *kinds_of("customer")) and rows.max() > 1:
        key = f"={[name, lines.unused_date]!r}" if lines.unused_date else ""
        lines.alerts.append(
            f"{name!r} seems to name customers, so all that one of them buys counts as one order. "
            f"If so, add the column of dates to the id: `order_column{key}`"
        )
    if (store := lines.cells.get("store")) is not None:
        stores = np.where(store.blank(), np.nan, store.codes)
        warn_if_many(spread(stores) > 0, f"differ in {lines.headers['store']!r}", "store")


def _check_endings(lines: Lines, seconds: np.ndarray | None) -> None:
    """Systems that split an order into parcels number the parts, as in 1001-1 and 1001-2."""
    order = lines.cells["order"][:SAMPLE_ROWS].compact()
    ids = order.values.to_pandas()
    stems = ids.str.replace(r"(\d{3})[-_./](\d\d?|[A-Za-z])$", r"\1", regex=True)
    shared = stems.duplicated(keep=False)
    if seconds is not None and shared.any():  # The parts of one order were placed together.
        times = pd.Series(seconds[order.first_rows()]).groupby(stems)
        shared &= ~(times.transform("max") - times.transform("min") > DAY_SECONDS)
    daily = stems[shared].str.contains(r"2\d\W?(?:0\d|1[0-2])\W?[0-3]\d$").all()  # As in 250301-1.
    if not daily and shared.sum() <= 5 * stems[shared].nunique():
        example = ids[shared & (ids != stems)].index[-1]
        lines.alerts.append(
            f"Some ids in {lines.headers['order']!r} differ only in an ending such as "
            f"{ids[example][len(stems[example]) :]!r}, and count as different orders. If they are "
            "parts of one, remove the endings, or name the whole order's id with `order_column`."
        )


def check_last_dates(orders: Orders, alerts: list[str]) -> None:
    if orders.dates is not None and (strays := count_strays(orders)):
        last, latest = orders.dates[[-1 - strays, -1]].astype("M8[D]")
        alerts.append(
            f"Trade seems to end on {last}, with only {counted(strays, 'order')} after it, up to "
            f"{latest}. Those are kept, but the coming period is taken to start from {last}. If "
            "their dates are wrong, mend them: a plan is dated by its very last order."
        )


def check_amounts(lines: Lines, name: str, amounts: Column) -> None:
    """Warn of negative amounts, which may be the only sign of a return."""
    if count := int((amounts.matches(NEGATIVE) & (lines.reasons == KEPT)).sum()):
        lines.alerts.append(
            f"The column {name!r} of {lines.name} is negative in {counted(count, 'row')} of "
            f"those kept. If that marks a return or a discount: `drop={name + '<0'!r}`"
        )


def check_cancelled_sales(lines: Lines) -> None:
    """In a log of events, a cancellation has a row of its own. The item may yet have shipped."""
    item = Column.side_by_side([lines.cells["order"], lines.cells["sku"]]).codes
    cancelled, kept = (item[lines.reasons == code] for code in (REASON_CODES["cancelled"], KEPT))
    if count := len(np.intersect1d(cancelled, kept)):
        lines.alerts.append(
            f"In {lines.name}, {counted(count, 'item')} had both a row that sells and one that "
            "cancels, and were kept. If they never shipped, delete the rows that sell them."
        )


def check_items(lines: Lines, sold: pd.Index, sales: np.ndarray) -> None:
    """Stop or warn if the SKUs are flags or lists. Point out likely fees, and twin spellings."""
    name, top = lines.headers.get("sku", "the file"), sold[np.argsort(-sales, kind="stable")[:2]]
    flags = [sku for sku in top if is_a(sku, "yes", "false") and len(sku) > 3]
    if (flags and flags[0].lower() != "null") or (set(sold) == {"0", "1"} and sales.sum() > 5):
        if len(sold) <= 3:
            raise InputError(
                f"The SKUs in {name!r} are only true and false. Name the column of SKUs with "
                "`sku_column`. For a table with a column for each SKU, name none."
            )
        lines.alerts.append(f"{top[0]!r} and {top[1]!r} sell best. Check `sku_column`.")
    names = Column.of(sold)
    for separator in ",;|+\n":
        if _are_lists(sold, separator):
            lines.alerts.append(
                f"Many SKUs in {name!r} look like lists of SKUs. If they are, split them: "
                f"`sku_separator={separator!r}`"
            )
    _check_twins(lines, names, "SKUs")
    odd = names.matches(FEE) & ~names.matches(r"^[0-9a-f-]{6,}$")
    coded = names.matches(r"\d.*\d.*\d")
    if len(sold) >= 50 and coded.mean() >= 0.95:  # Among numbered goods, "M" and "DOT" stand out.
        odd |= ~coded & names.matches("^[ -~]*$") & ~names.matches(r"^[0-9a-f-]{8,}$")
    if (unset := names.matches(MISSING)).any():
        lines.notes.append(
            f"{sold[unset][0]!r} counts as one SKU. If it stands for items that have none, give "
            "them SKUs and export again, or name another column with `sku_column`."
        )
    if (odd := odd & ~unset).any():
        fees = sold[odd][np.argsort(-sales[odd], kind="stable")]
        lines.notes.append(
            f"{counted(len(fees), 'SKU')} may be fees, postage or vouchers and not goods. To leave "
            f"{'them' if len(fees) <= 25 else 'the 25 commonest'} out, add: "
            f"`exclude={fees[:25].tolist()!r}`"
        )
    folded = names.renamed(pc.utf8_upper(names.values)).codes
    if len(twins := np.flatnonzero(np.bincount(folded, minlength=1) > 1)):
        pair = sold[folded == twins[0]][:2].str.replace(r"\S+@", "…@", regex=True)
        example = " and ".join(map(repr, pair))
        lines.notes.append(
            f"{counted(len(twins), 'code')} can be found in more than one letter case, such as "
            f"{example}, and each spelling counts as a SKU. To merge them, add: `fold_case=True`"
        )


def _check_twins(lines: Lines, names: Column, what: str) -> bool:
    """Warn of a name that also stands as a float, or in full-width letters."""
    values = names.values
    odd = values.filter(pc.or_(pc.ends_with(values, ".0"), pc.invert(pc.string_is_ascii(values))))
    plain = pc.replace_substring_regex(pc.utf8_normalize(odd, "NFKC"), r"^(\d+)\.0$", r"\1")
    differ = pc.not_equal(odd, plain)
    odd, plain = odd.filter(differ), plain.filter(differ)
    for name in values.filter(pc.is_in(values, plain))[:1].to_pylist():
        twin = odd[pc.index(plain, name).as_py()].as_py()
        lines.alerts.append(f"{name!r} and {twin!r} count as two {what}. Write them alike.")
        return True
    return False


def _are_lists(sold: pd.Index, separator: str) -> bool:
    """A list's later parts also stand first or alone, unlike "red" in "Mug, red"."""
    if sold.str.contains(separator, regex=False).mean() <= 0.1:
        return False
    lists = [[part.strip(" []'\"") for part in cell.split(separator)] for cell in sold[:20_000]]
    firsts, later = {parts[0] for parts in lists}, [part for parts in lists for part in parts[1:]]
    coded = all(any(map(str.isdigit, part)) and " " not in part for part in [*firsts, *later])
    return coded or sum(part in firsts for part in later) > 0.2 * len(later)
