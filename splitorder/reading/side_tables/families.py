"""Products and their variants, as shops' product exports list them."""

import pandas as pd

from splitorder.reading.headers import Candidates
from splitorder.reading.tables import Column
from splitorder.reading.vocabulary import candidates, find, is_a, squash

from .facts import TRAIT


def family_columns(header: list[str]) -> Candidates:
    """The columns that tie a variant to its product, or tell the two apart."""
    found = {role: candidates(header, role) for role in ("family", "head", "parent")}
    if not found["parent"]:
        return found | {"type": candidates(header, "parent type")}
    return found | {"type": [find(header, "line type")[:1]], "id": [find(header, "catalog id")[:1]]}


def with_families(rows: pd.DataFrame, sold: Column | None) -> pd.DataFrame:
    """Give variants their product's category and name, and leave out parents that hold no stock."""
    family = rows["family"].map(squash) if "family" in rows else None
    if "head" in rows:  # Only a product's first row fills that column.
        family = (rows["head"] != "").cumsum().astype(str)
    sells = False
    if "parent" in rows:  # WooCommerce names a parent by its SKU, or as id:12.
        by_id = "id:" + rows.get("id", rows["sku"])
        own = by_id.where(by_id.isin(rows["parent"]), rows["sku"])
        family = rows["parent"].where(rows["parent"] != "", own)
        # A variation with no SKU sells under its parent's.
        sells = own.isin(rows["parent"][rows["sku"] == ""])
    if family is not None:
        for role in [role for role in rows if role.startswith(("category", "name", TRAIT))]:
            given = rows[role].mask(rows[role] == "")
            rows[role] = given.fillna(given.groupby(family.mask(family == "")).transform("first"))
    if "type" in rows:
        sells |= rows["sku"].isin([] if sold is None else sold.values.to_pylist())
        rows = rows[sells | ~rows["type"].map(lambda kind: is_a(kind, "product family"))]
    return rows.drop(columns=["family", "head", "parent", "id", "type"], errors="ignore").fillna("")
