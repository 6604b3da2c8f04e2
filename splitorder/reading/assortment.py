"""Which SKUs count: exclusions, letter case, categories, and hints about each."""

import fnmatch
import os
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from splitorder._support.files import PathLike
from splitorder._support.wording import counted, some_of
from splitorder.model.orders import Catalog

from .column import Column
from .lists import catalog_of, read_names
from .shops import FEE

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
    table = pd.DataFrame({"sku": [name.upper() for name in catalog.skus]})
    for name, values in (("category", catalog.categories), ("volume", catalog.volumes)):
        if values is not None:
            table[name] = values
    return catalog_of(table, "With `fold_case`, the catalog")


def categories_of(
    columns: np.ndarray, category: Column, skus: pd.Index
) -> tuple[np.ndarray | None, list[str]]:
    """Give each SKU the category that most of its lines have."""
    filled = ~category.blank()
    if not filled.any():
        return None, []
    columns, codes = columns[filled], category.codes[filled]
    names = np.array([*category.values.to_pylist(), ""], object)
    chosen = np.full(len(skus), -1, np.int32)
    chosen[columns] = codes
    torn = np.unique(columns[chosen[columns] != codes])
    if not len(torn):
        return names[chosen], []
    rows = np.isin(columns, torn)
    votes = pd.DataFrame({"sku": columns[rows], "code": codes[rows]}).value_counts().reset_index()
    votes["name"] = names[votes["code"]]
    best = votes.sort_values(["count", "name"], ascending=[False, True]).drop_duplicates("sku")
    chosen[best["sku"]] = best["code"]
    note = f"Some SKUs have several categories, and take their commonest: {some_of(skus[torn])}."
    return names[chosen], [note]


def hints(sold: pd.Index, sales: np.ndarray) -> list[str]:
    """Point out likely fees and codes that differ only in case. Nothing is dropped or merged."""
    notes = []
    names = Column.of(sold.tolist())
    odd = names.matches(FEE)
    coded = names.matches(r"\d.*\d.*\d")
    if len(sold) >= 50 and coded.mean() >= 0.95:  # Among numbered goods, "M" and "DOT" stand out.
        odd |= ~coded
    if odd.any():
        fees = sold[odd][np.argsort(-sales[odd], kind="stable")]
        options = f"`exclude={fees[:25].tolist()!r}`"
        notes.append(
            f"{counted(len(fees), 'SKU')} may be fees, postage or vouchers and not goods. "
            f"To leave {'them' if len(fees) <= 25 else 'the 25 commonest'} out, add: {options}"
        )
    folded = names.renamed(pc.utf8_upper(names.values)).codes
    twins = np.flatnonzero(np.bincount(folded, minlength=1) > 1)
    if len(twins):
        example = " and ".join(map(repr, sold[folded == twins[0]][:2]))
        notes.append(
            f"{counted(len(twins), 'code')} can be found in more than one letter case, such as "
            f"{example}, and each spelling counts as a SKU. To merge them, add: `fold_case=True`"
        )
    return notes
