import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import splitorder as so


@pytest.fixture
def dated(shop):
    return replace(shop, dates=np.arange("2025-03-01", "2025-03-07", dtype="M8[D]").astype("M8[s]"))


def test_a_repeated_line_counts_once_and_unsold_skus_stay():
    orders = so.Orders.from_baskets(["AAB", "B"], "ABC")
    assert (orders.sizes.tolist(), orders.sales.tolist()) == ([2, 1], [1, 2, 0])
    assert list(orders.multi_sku().ids) == ["1"]


def test_a_basket_must_be_in_the_catalog():
    with pytest.raises(so.InputError, match="'Z' is not in the catalog"):
        so.Orders.from_baskets(["AZ"], "AB")


@pytest.mark.parametrize(
    "at", [0.5, "50%", "0.5", "2025-03-04", datetime.date(2025, 3, 4), np.datetime64("2025-03-04")]
)
def test_a_split_keeps_the_assortment_and_gives_the_date_to_the_later_period(dated, at):
    history, later = dated.split(at)
    assert (list(history.ids), list(later.ids)) == (list("123"), list("456"))
    assert list(history.skus) == list(later.skus) == list("ABCD")


@pytest.mark.parametrize(
    ("at", "message"),
    [
        ("2020-01-01", "no history. The 6 orders run from 2025-03-01 to 2025-03-06"),
        (1, "no later orders"),
        *((bad, "Give a date such as") for bad in ("03/04/2025", 50, -0.5, "soon")),
    ],
)
def test_a_bad_split_is_explained(dated, at, message):
    with pytest.raises(so.InputError, match=message):
        dated.split(at)


def test_a_date_cannot_split_undated_orders(shop):
    with pytest.raises(so.InputError, match="have no dates"):
        shop.split("2025-03-04")


def test_orders_can_be_restated_over_another_assortment(shop):
    restated = shop.over(so.Catalog(pd.Index(["D", "new", "A"])))
    assert restated.sales.tolist() == [1, 0, 5]


def test_coappearance_counts_pairs(shop):
    expected = [[5, 3, 2, 0], [3, 3, 0, 0], [2, 0, 3, 1], [0, 0, 1, 1]]
    assert shop.coappearance().toarray().tolist() == expected


def test_coappearance_sets_a_stock_transfer_aside_and_says_so():
    with pytest.warns(so.InputWarning, match="sets aside 1 order"):
        assert so.Orders.from_baskets([range(20_000), [1, 2]]).coappearance().nnz == 4
