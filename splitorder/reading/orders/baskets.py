"""Files with a whole order on each row: baskets, one-hot tables, and items packed into cells."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from splitorder._support import InputError
from splitorder.reading.headers import Candidates
from splitorder.reading.tables import (
    BASKET_SUFFIXES,
    SEPARATORS,
    Column,
    Table,
    TextTable,
    arrow_columns,
    rows_of,
)
from splitorder.reading.vocabulary import find, is_a

# The fields of a packed item. A value ends at "|", or at a comma before the next field's name.
_FIELD = r"(?i)(?:^|[|,]) *(?:product[ _])?(?:%s) *: *(.*?) *(?:\||, *product [\w ]+:|$)"
_SKU, _NAME, _QUANTITY = (re.compile(_FIELD % key) for key in ("sku", "name", "quantity|qty"))
_NEXT_ITEM = r"\|(?=\s*Product ID:|\d+x\b)"
_COUNT = re.compile(r"^\d+ ?[x×](?: |$)")  # Shopware writes 2x A|1x B.


class Items(NamedTuple):
    rows: np.ndarray
    cells: dict[str, Column]  # By role.
    note: str = ""  # If names stand in for SKUs.


def item_columns(header: Sequence[str]) -> list[int]:
    kinds = "packed items", "numbered skus", "numbered items"
    return next((found for kind in kinds if (found := find(header, kind))), [])


def _is_absent(mark: str) -> bool:
    return mark in ("", "?", "-") or is_a(mark, "false")


def _is_mark(cell: str) -> bool:
    return _is_absent(cell) or is_a(cell, "yes") or bool(re.fullmatch(r"[xX]|\d{1,3}(\.0)?", cell))


def one_hot_columns(table: Table, found: Candidates) -> list[int]:
    """The columns of SKUs, if each row is an order and marks its SKUs with TRUE or a count."""
    if len(table.header) < 3 or (table.score >= 20 and not item_columns(table.header)):
        return []
    roles = {p for role in ("order", "date", "customer") for group in found[role] for p in group}
    samples = {p: table.sample(p) for p, name in enumerate(table.header) if name and p not in roles}
    marks = [p for p, cells in samples.items() if all(map(_is_mark, set(cells)))]
    # A row's own number is never absent and never repeats.
    others = [p for p, cells in samples.items() if p == 0 and len(set(cells)) == len(cells) > 2]
    marks = [p for p in marks if p not in others]
    cells = [cell for p in marks for cell in samples[p]]
    sparse = 4 * sum(map(_is_absent, cells)) >= len(cells) > 0
    headed = len({table.header[p] for p in marks if not is_a(table.header[p], "yes", "false")}) > 2
    ragged = len({len(row) for row in table.top[table.header_row :] if len(row) > 1}) > 1
    return marks if sparse and headed and not ragged and {*marks, *others} >= {*samples} else []


def unmark(cells: list[Column], skus: list[str], table: Table) -> Items:
    for column, sku in zip(cells, skus, strict=True):
        if (odd := ~column.where(_is_mark)).any():
            raise InputError(
                f"{table.place(int(odd.argmax()))} marks the SKU {sku!r} with neither true, false "
                "nor a count. Mend the cell, or delete a row of totals."
            )
    marked = [np.flatnonzero(~column.where(_is_absent)) for column in cells]
    rows, which = np.concatenate(marked), np.repeat(np.arange(len(cells)), list(map(len, marked)))
    in_order = np.argsort(rows, kind="stable")
    return Items(rows[in_order], {"sku": Column.of(skus)[which[in_order]]})


def unpack(cells: list[Column], separator: str | None) -> Items:
    """Make a line of each item. A row with none gives a line with no SKU, so that it is counted."""
    joined, between = Column.join(cells), re.escape(separator) if separator else _NEXT_ITEM

    def split(cell: str) -> list[str]:
        # A list may be written ['A', 'B'].
        parts = re.split(between, re.sub(r"^\[(.*)\]$", r"\1", cell) if separator else cell)
        return [
            re.sub(r"""^(['"])(.*)\1$""", r"\2", part.strip()) for part in parts if part.strip()
        ]

    items = [split(cell) for cell in joined.values.to_pylist()]
    if all(_COUNT.match(part) for parts in items for part in parts):  # Unlike "10 x 15 frame".
        items = [[_COUNT.sub("", part) for part in parts] for parts in items]
    listed = pa.array(items, pa.list_(pa.string())).take(joined.codes)
    rows = pc.list_parent_indices(listed).to_numpy() % max(1, len(cells[0]))
    empty = np.setdiff1d(np.arange(len(cells[0])), rows)
    item = Column.join([Column.of(listed.flatten()), Column.full(len(empty))])
    rows = np.concatenate([rows, empty])
    in_order = np.argsort(rows, kind="stable")
    rows, item = rows[in_order], item[in_order]

    def field(pattern: re.Pattern[str]) -> Column:
        found = (pattern.search(text.replace("\n", " ")) for text in item.values.to_pylist())
        return Column.of([match[1] if match else "" for match in found])[item.codes]

    sku, name = field(_SKU), field(_NAME)
    nameless = sku.blank() & ~name.blank()
    if sku.blank().all() and not nameless.any():
        return Items(rows, {"sku": item})
    note = ""
    if nameless.mean() > 0.1:
        sku = sku.or_else(name)
        note = (
            f"{nameless.mean():.0%} of the packed items have no SKU, so their names identify "
            "them. Leave out any fees among them with `exclude`."
        )
    return Items(rows, {"sku": sku, "quantity": field(_QUANTITY)}, note)


def read_baskets(table: Table) -> tuple[np.ndarray, Column] | None:
    """Read a file without a header as one basket a line: each item's line, and its SKU.

    Returns None unless it surely holds baskets, since a table with unknown headers would also
    "work".
    """
    if not isinstance(table, TextTable):
        return None
    separator = max(SEPARATORS, key=table.start.count)
    separator = separator if 20 * table.start.count(separator) > table.start.count("\n") else " "
    sample = [[cell.strip() for cell in row] for row in rows_of(table.start, separator)]
    named = re.sub(r"\.gz$| in .*", "", table.name.lower()).endswith(BASKET_SUFFIXES)
    if not any(map(any, sample)) or not (named or _looks_like_baskets(sample)):
        return None
    sizes = []

    def items() -> Iterator[tuple[str]]:
        with table.path.open(encoding="utf-8-sig", newline="") as file:
            for row in rows_of(file, separator):
                sizes.append(len(row))
                yield from zip(row)

    sku = table.checked(Column.of(arrow_columns(items(), 1)[0])).tidy()
    if sku.matches(r"[\r\n]").any():
        raise InputError(f'{table.name} has a quote (") that is not closed on its line. Remove it.')
    filled = ~sku.blank()
    return np.repeat(np.arange(len(sizes)), sizes)[filled], sku[filled]


def _looks_like_baskets(rows: list[list[str]]) -> bool:
    """Baskets differ in size, have no gaps or dates, and hold the same item at different places."""
    baskets = [[cell for cell in row if cell] for row in rows]
    if any(row[: len(basket)] != basket for row, basket in zip(rows, baskets, strict=True)):
        return False
    baskets = [basket for basket in baskets if basket]
    several = [number for number, basket in enumerate(baskets) if len(basket) > 1]
    if not several:
        return False
    sizes = Counter(map(len, baskets[several[0] : several[-1] + 1]))  # Not a title or a footer.
    firsts = {basket[0] for basket in baskets}
    others = {item for basket in baskets for item in basket[1:]}
    dated = any(re.match(r"\d+([-/.])\d\d?\1\d\d(\d\d)?\b", item) for item in baskets[several[-1]])
    varied = max(sizes.values()) < 0.9 * sizes.total()
    return varied and not dated and len(firsts & others) >= 0.1 * len(firsts)
