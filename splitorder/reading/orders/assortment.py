"""Which SKUs count: exclusions, letter case, categories and names."""

import fnmatch
import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from splitorder._support import counted, some_of
from splitorder._support.files import PathLike
from splitorder.model import Catalog
from splitorder.model.catalog import table_of
from splitorder.model.names import refuse_lost_zeros
from splitorder.reading.side_tables import catalog_of, printable, read_names
from splitorder.reading.tables import Column

from .lines import KEPT, Lines

Exclusions = PathLike | Iterable[PathLike]


def settle_assortment(
    lines: Lines, catalog: Catalog | None, exclude: Exclusions, fold_case: bool
) -> tuple[Catalog, np.ndarray]:
    """Leave out excluded and unlisted SKUs. Returns the assortment and each line's place in it."""
    sku = lines.cells["sku"]
    if fold_case:
        sku = Column.of([name.upper() for name in sku.values.to_pylist()])[sku.codes]
        if catalog is not None:
            table = table_of(catalog).rename(index=str.upper).reset_index(names="sku")
            catalog = catalog_of(table, "With `fold_case`, the catalog")
    names = pd.Index(sku.values.to_pandas(), dtype=str)
    known = names if catalog is None else names.append(catalog.skus)
    unwanted, idle = _excluded(known, exclude, fold_case)
    if idle:
        lines.alerts.append(
            f"`exclude` {some_of(idle)} matches no SKU and is no file. Check the spelling."
        )
    lines.leave_out(sku.among(unwanted), "excluded")
    if catalog is None:
        sold = sku[lines.reasons == KEPT].compact().values
        catalog = Catalog(pd.Index(sold.sort().to_pandas(), dtype=str), inferred=True)
    else:
        wanted = np.flatnonzero(~catalog.skus.isin(unwanted))
        if unwanted or not catalog.skus.is_monotonic_increasing:
            catalog = catalog.take(wanted[catalog.skus[wanted].argsort()])
    columns = catalog.skus.get_indexer(names).astype(np.int32)[sku.codes]
    if (unlisted := (columns < 0) & (lines.reasons == KEPT)).any():
        missing = sku[unlisted].compact().values.sort().to_pylist()
        refuse_lost_zeros(catalog.skus, names, "The catalog")
        note = (
            f"The catalog lacks {counted(len(missing), 'SKU')} of the orders: {some_of(missing)}."
        )
        if catalog.skus.str.upper().isin([name.upper() for name in missing]).any():
            note += " Some differ only in letter case. To match them, add: `fold_case=True`"
        elif catalog.skus.to_series().str.split(r" *[,;|] *").explode().isin(missing).any():
            note += " It lists several in one cell. Give each a row."
        many = unlisted.sum() > max(20, np.count_nonzero(lines.reasons == KEPT) / 5)
        (lines.alerts if many else lines.notes).append(note)
        lines.leave_out(unlisted, "not in the catalog")
    return catalog, columns


def _excluded(skus: pd.Index, exclude: Exclusions, fold_case: bool) -> tuple[set[str], list[str]]:
    """The SKUs that the exclusions match, and the exclusions that match none."""
    several = isinstance(exclude, Iterable) and not isinstance(exclude, str)
    items = list(exclude) if several else [exclude] if exclude else []  # type: ignore[arg-type]
    fold = str.upper if fold_case else str
    known = set(skus.tolist()) - {""} if items else set()

    def matching(pattern: str) -> set[str]:
        pattern = fold(pattern.strip())
        if pattern in known:  # A SKU's own brackets and stars are no pattern.
            return {pattern}
        if not re.search(r"[*?\[]", pattern):
            return set()
        return set(filter(re.compile(fnmatch.translate(pattern)).match, known))

    patterns = []
    for item in items:
        if isinstance(item, os.PathLike):
            patterns += read_names(Path(item))
        elif matching(text := str(item)):
            patterns.append(text)
        else:
            patterns += read_names(Path(text)) if os.path.isfile(text) else text.split(",")
    matches = {pattern: matching(pattern) for pattern in patterns if pattern.strip()}
    return set().union(*matches.values()), [p for p, found in matches.items() if not found]


def described(
    catalog: Catalog, lines: Lines, rows: np.ndarray | slice, skus: np.ndarray
) -> Catalog:
    """Where the catalog has no categories or names, take those of most of a SKU's lines.

    `skus` are the places in the catalog of the `rows` that were kept.
    """
    category, name = (lines.cells.get(role, Column.full(0)) for role in ("category", "name"))
    if catalog.categories is not None or not len(category):
        lines.headers.pop("category", None)
    elif not category[rows].blank().all():
        categories, torn = _commonest(skus, category[rows], len(catalog))
        catalog = replace(catalog, categories=categories)
        if len(torn):
            note = "Some SKUs have several categories, and take their commonest"
            lines.notes.append(f"{note}: {some_of(catalog.skus[torn])}.")
    if catalog.names is None and len(name):
        name = name[rows]
        # Many more names than SKUs are free text, which may be personal.
        if 0 < name[~name.blank()].count_distinct() <= 2 * np.count_nonzero(np.bincount(skus)):
            return replace(catalog, names=printable(_commonest(skus, name, len(catalog))[0]))
    lines.headers.pop("name", None)
    return catalog


def _commonest(skus: np.ndarray, cells: Column, sku_count: int) -> tuple[np.ndarray, np.ndarray]:
    """Each SKU's commonest value, and the SKUs that have several."""
    filled = ~cells.blank()
    skus, codes = skus[filled], cells.codes[filled]
    chosen = np.full(sku_count, -1, np.int32)
    chosen[skus] = codes
    if len(torn := np.unique(skus[chosen[skus] != codes])):
        rows = np.isin(skus, torn)
        votes = pd.DataFrame({"sku": skus[rows], "code": codes[rows]}).value_counts().reset_index()
        votes["text"] = cells.texts(votes["code"])
        best = votes.sort_values(["count", "text"], ascending=[False, True]).drop_duplicates("sku")
        chosen[best["sku"]] = best["code"]
    return cells.texts(chosen), torn
