import numpy as np
import pytest

import splitorder as so
from splitorder.studies import datasets, descriptives
from splitorder.studies.synthetic import generate, paper_like


@pytest.mark.parametrize("seed", [0, 1])
def test_the_preset_matches_the_papers_tables(seed):
    weeks = dict(zip(["Dec 12", "Dec 19"], paper_like(seed), strict=True))
    for number, ours in enumerate([descriptives.table_1(weeks), descriptives.table_2(weeks)], 1):
        printed = datasets.paper_table(number)
        rows = ["1st quartile", "Median", "3rd quartile", "Mean"]
        assert ours.loc[rows].values == pytest.approx(printed.loc[rows].values, rel=0.15, abs=1)
        rows = ["Active SKUs", "Total orders"] if number == 1 else []
        assert ours.loc[rows].values == pytest.approx(printed.loc[rows].values, rel=0.02)
    assert len(weeks["Dec 12"].skus) == pytest.approx(26_356, rel=0.02)


def test_the_seed_decides_the_orders():
    first, again, other = (generate(200, 50, seed=seed).matrix for seed in (3, 3, 4))
    assert (first != again).nnz == 0 < (first != other).nnz


def top_share(orders):
    return np.sort(orders.sales)[-20:].sum() / orders.sales.sum()


def one_category_share(orders):
    codes = orders.catalog.category_codes()[orders.matrix.indices]
    return (codes[orders.matrix.indptr[:-1]] == codes[orders.matrix.indptr[1:] - 1]).mean()


def late_arrivals(orders):
    return (orders.split(0.25)[0].sales == 0).mean()


def change(orders):
    return 1 - np.corrcoef([half.sales for half in orders.split()])[0, 1]


@pytest.mark.parametrize(
    ("knob", "value", "measure"),
    [
        ("skew", 3, top_share),
        ("clustering", 0.9, one_category_share),
        ("new_skus", 0.5, late_arrivals),
        ("drift", 1, change),
        ("mean_size", 9, lambda orders: orders.sizes.mean()),
    ],
)
def test_each_knob_does_what_it_says(knob, value, measure):
    calm = {"skew": 0.7, "clustering": 0, "new_skus": 0, "drift": 0}
    before, after = (generate(5_000, 200, **knobs) for knobs in (calm, calm | {knob: value}))
    assert measure(after) > 2 * measure(before)


@pytest.mark.parametrize(
    "knobs", [{"skus": 2}, {"skew": 12}, {"clustering": 1, "clusters": 99}, {"new_skus": 0.99}]
)
def test_extreme_knobs_still_give_multi_sku_orders(knobs):
    assert generate(**{"orders": 60, "skus": 30} | knobs).sizes.min() >= 2


@pytest.mark.parametrize("knobs", [{"skus": 1}, {"skew": -1}, {"clustering": 2}, {"new_skus": 1}])
def test_senseless_knobs_are_refused(knobs):
    with pytest.raises(so.InputError, match=next(iter(knobs))):
        generate(**knobs)
