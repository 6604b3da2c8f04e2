"""Whether the column of SKUs names only products, and so merges their variants."""

import re

import numpy as np
import pyarrow.compute as pc

from splitorder._support import some_of
from splitorder.reading.headers import Columns
from splitorder.reading.tables import Column, Table
from splitorder.reading.vocabulary import any_of, is_a

from .lines import KEPT, Lines

SAMPLE_ROWS = 20_000


def check_variants(
    lines: Lines, table: Table, rivals: list[int] | None, rows: np.ndarray, options: Columns
) -> None:
    """Warn if a finer code, or else one of the `options`, tells a SKU's variants apart.

    `rivals` are the other candidates for the SKU, or None if the user has named its column.
    """
    chosen, kept = lines.headers["sku"], np.flatnonzero(lines.reasons == KEPT)[:SAMPLE_ROWS]
    order, sku = (lines.cells[role][kept].compact() for role in ("order", "sku"))
    repeats = len(kept) - order.count_pairs(sku)
    if rivals is not None and repeats >= max(2, 0.002 * len(kept)):
        # Only another kind of SKU can be finer than one that is called so.
        sure = is_a(chosen, "sku", "stock code", "variant id", "barcode")
        others = rivals if sure else range(len(table.header))
        codes = [p for p in others if _may_be_codes(table, p)]
        for position, column in table.glance(codes).items():
            finer, name = column[rows[kept]].compact().tidy(), table.header[position]
            variant = finer.or_else(sku).compact()
            # Each of its values belongs to one product and sells again, and it parts the repeats.
            within = variant.count_pairs(sku) == len(variant.values) < 0.9 * len(kept)
            if within and len(kept) - variant.count_pairs(order) < repeats / 2:
                cure = f"`sku_column={name!r}`"
                if finer.blank().any():
                    cure = f"fill in {name!r} for every item, and name it with `sku_column`."
                return _warn(lines, "repeats within orders", cure)
    if varying := [table.header[p] for p in options if _varies(options[p][kept], sku, order)]:
        key = [*chosen.split(" + "), *varying]
        _warn(lines, f"varies in {some_of(varying)}", f"`sku_column={key!r}`")


def _warn(lines: Lines, sign: str, cure: str) -> None:
    lines.alerts.append(
        f"In {lines.name}, {lines.headers['sku']!r} {sign}, so it may merge a product's variants. "
        f"If those are stocked apart: {cure}"
    )


def _may_be_codes(table: Table, position: int) -> bool:
    """Bare numbers may be prices, so they count only under a header such as "Style ID"."""
    name, cells = table.header[position], table.sample(position)
    lettered = any(re.search("[A-Za-z]", cell) for cell in cells)
    coded = any(cells) and all(re.fullmatch(r"[\w/-]{3,}|", cell) for cell in cells)
    return coded and (lettered or is_a(name, "of a code")) and not is_a(name, "personal", "lot")


def is_option(table: Table, position: int) -> bool:
    """A size or a colour: by its header, or by values such as S, M and L."""
    name, cells = table.header[position], set(table.sample(position)) - {""}
    sizes = name and 2 < len(cells) < 12 and all(is_a(cell, "size value") for cell in cells)
    return is_a(name, "option") or bool(sizes and not is_a(name, "harmless", "personal"))


def _varies(option: Column, sku: Column, order: Column) -> bool:
    """Whether SKUs come in several options, and more of them than a renamed option explains."""
    rows, option = ~option.blank(), option.compact()
    option = option.renamed(pc.utf8_lower(option.values))
    option, sku, order = (column[rows].compact() for column in (option, sku, order))
    of_the_parcel = option.count_pairs(order) == len(order.values) <= len(order) - 10
    rare = np.count_nonzero(np.bincount(option.codes) == 1) > max(20, len(option.values) / 2)
    if of_the_parcel or rare or option.matches(any_of("own words")).any():
        return False
    several = len(np.unique(sku.codes[option.codes != option.codes[sku.first_rows()][sku.codes]]))
    return several > max(1, 0.02 * len(sku.values)) or several > 0.2 * len(sku.values)
