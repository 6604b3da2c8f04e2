"""Which SKUs count: exclusions, letter case, categories and names."""

import fnmatch
import os
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from splitorder._support import some_of
from splitorder._support.files import PathLike
from splitorder.model import Catalog
from splitorder.model.catalog import table_of
from splitorder.reading.side_tables import catalog_of, printable, read_names
from splitorder.reading.tables import Column

Exclusions = PathLike | Iterable[PathLike]


def excluded(skus: pd.Index, exclude: Exclusions, fold_case: bool) -> tuple[set[str], list[str]]:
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


def upper_case(sku: Column) -> Column:
    return Column.of([name.upper() for name in sku.values.to_pylist()])[sku.codes]


def upper_case_catalog(catalog: Catalog) -> Catalog:
    table = table_of(catalog).rename(index=str.upper).reset_index(names="sku")
    return catalog_of(table, "With `fold_case`, the catalog")


def categories_of(
    columns: np.ndarray, category: Column, skus: pd.Index
) -> tuple[np.ndarray | None, list[str]]:
    """Give each SKU the category that most of its lines have."""
    if category.blank().all():
        return None, []
    chosen, torn = _commonest(columns, category, len(skus))
    note = f"Some SKUs have several categories, and take their commonest: {some_of(skus[torn])}."
    return _texts(category)[chosen], [note] if len(torn) else []


def commonest_names(columns: np.ndarray, name: Column, sku_count: int) -> np.ndarray | None:
    """Give each SKU its commonest name, unless the column is free text, which may be personal."""
    filled = ~name.blank()
    if not filled.any() or len(name[filled].compact().values) > 2 * np.count_nonzero(
        np.bincount(columns)
    ):
        return None
    return printable(_texts(name)[_commonest(columns, name, sku_count)[0]])


def _commonest(columns: np.ndarray, cells: Column, sku_count: int) -> tuple[np.ndarray, np.ndarray]:
    """The code of each SKU's commonest value, or -1, and the SKUs that have several."""
    filled = ~cells.blank()
    columns, codes = columns[filled], cells.codes[filled]
    chosen = np.full(sku_count, -1, np.int32)
    chosen[columns] = codes
    torn = np.unique(columns[chosen[columns] != codes])
    if len(torn):
        rows = np.isin(columns, torn)
        votes = (
            pd.DataFrame({"sku": columns[rows], "code": codes[rows]}).value_counts().reset_index()
        )
        votes["text"] = _texts(cells)[votes["code"]]
        best = votes.sort_values(["count", "text"], ascending=[False, True]).drop_duplicates("sku")
        chosen[best["sku"]] = best["code"]
    return chosen, torn


def _texts(cells: Column) -> np.ndarray:
    return np.array([*cells.values.to_pylist(), ""], object)
