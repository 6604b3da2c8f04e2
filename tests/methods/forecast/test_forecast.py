import os
import re
import subprocess
import sys
from dataclasses import replace
from functools import cache

import pytest

import splitorder as so
from splitorder.methods import PAPER
from splitorder.methods.forecast import PARTS
from splitorder.operations.promise import UNTESTED
from splitorder.reading import read_plan
from splitorder.studies.synthetic import generate

NETWORK = so.Network.equal(3, "70%")
SHOPS = {
    "sparse": {"orders": 3_000, "skus": 1_500, "skew": 1, "clustering": 0.85, "new_skus": 0.3},
    "drifting": {
        "orders": 6_000,
        "skus": 600,
        "skew": 2,
        "clustering": 0.3,
        "new_skus": 0,
        "drift": 2,
    },
    # The regression needs many SKUs to learn from, and trends to find.
    "trending": {"orders": 20_000, "skus": 2_000, "drift": 3},
    "uncategorized": {"orders": 3_000, "skus": 600, "skew": 1, "clustering": 0.85},
}
ONE_THREAD = """
import os, sys
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
import splitorder as so
from splitorder.synthetic import generate
so.allocate(generate(8_000, 4_000), so.Network.equal(3, "50%"), seed=3).save(sys.argv[1])
"""


def extra(history, later, network, method="forecast", **options):
    return so.evaluate(so.allocate(history, network, method, **options), later).extra_shipments


def test_halves_the_papers_extra_shipments_on_real_orders(journey):
    history, later = journey
    result = so.evaluate(so.allocate(history, NETWORK), later)
    assert result.extra_shipments < 0.5 * min(extra(*journey, NETWORK, name) for name in PAPER)
    assert result.workload_cv < 0.12
    assert result.mean_alternatives > 2.3


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs CPU affinity")
def test_one_thread_gives_the_same_plan(tmp_path):
    limits = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    command = [sys.executable, "-c", ONE_THREAD, tmp_path / "plan.csv"]
    subprocess.run(command, env=os.environ | limits, check=True)
    plan = so.allocate(generate(8_000, 4_000), so.Network.equal(3, "50%"), seed=3)
    assert read_plan(tmp_path / "plan.csv") == plan


@pytest.mark.parametrize(
    "network",
    [
        so.Network.equal(2, "60%"),
        so.Network({"hub": "60%", "north": "35%", "south": "20%", "kiosk": 5}),
        so.Network.equal(7, "25%"),
        so.Network.equal(20, "12%"),
    ],
    ids=repr,
)
def test_beats_the_paper_on_clustered_orders_without_dates_or_categories(network):
    history, later = generate(2_000, 240, skew=1, clustering=0.85, clusters=24).split()
    history = replace(history, dates=None, catalog=so.Catalog(history.skus))
    best = min(extra(history, later, network, name) for name in PAPER if name != "categories")
    assert extra(history, later, network) < best


def test_does_not_spoil_a_start_that_is_already_right():
    periods = generate(120_000, 500, skew=2, clustering=0, new_skus=0, drift=0, seed=1).split()
    network = so.Network.equal(2, "60%")
    assert extra(*periods, network) <= 1.02 * extra(*periods, network, "emci")


@pytest.mark.parametrize(
    "baskets", [["AB"], ["A", "B", "CD"], ["CD", "A", "B"], ["A"] * 300 + ["BC"], ["AB"] * 150]
)
def test_a_tiny_history_gets_a_full_plan(baskets):
    plan = so.allocate(so.Orders.from_baskets(baskets, "ABCDEF"), so.Network.equal(2, 4))
    assert plan.stocked.any(axis=1).all()
    assert plan.stocked.sum(axis=0).tolist() == [4, 4]


@cache
def extra_without(shop, *parts):
    """The later orders' extra shipments, summed over three draws of one of the `SHOPS`."""
    total = 0
    for seed in range(3):
        history, later = generate(**SHOPS[shop], seed=seed).split()
        if shop == "uncategorized":
            history = replace(history, catalog=so.Catalog(history.skus))
        total += extra(history, later, so.Network.equal(3, "50%"), without=parts)
    return total


@pytest.mark.parametrize("part", PARTS)
def test_taking_out_a_part_splits_more_later_orders(part):
    shops = {"learning": "trending", "forecasting": "drifting", "backtest": "uncategorized"}
    shop = shops.get(part, "sparse")
    # Without "backtest" the search is short, and no learned pools make up for the missing part.
    others = [] if part == "backtest" else ["backtest"]
    assert extra_without(shop, *others, part) > 1.05 * extra_without(shop, *others)


def test_an_unknown_part_is_named(shop):
    with pytest.raises(so.InputError, match="no part 'luck'"):
        so.allocate(shop, NETWORK.replace(capacities={"x": 4}), without=["luck"])


def test_parameters_reach_the_search(weeks):
    few = so.ForecastParameters(trial_rounds=1, fewest_rounds=1, most_rounds=1)
    network = so.Network.equal(3, "50%")
    plain = so.allocate(weeks[0], network)
    assert so.allocate(weeks[0], network, parameters=so.ForecastParameters()) == plain
    assert so.allocate(weeks[0], network, parameters=few) != plain


@pytest.mark.parametrize(
    "given", [{"memory": 1.5}, {"folds": 2.5}, {"shrinkage": -1}, {"stiffness": float("nan")}]
)
def test_a_bad_parameter_is_named(given):
    with pytest.raises(so.InputError, match=f"`{next(iter(given))}` is"):
        so.ForecastParameters(**given)


def test_every_parameter_is_documented():
    entries = re.findall(r"^    ([a-z_, ]+)$", so.ForecastParameters.__doc__, re.MULTILINE)
    assert set(", ".join(entries).split(", ")) == set(vars(so.ForecastParameters()))


def test_the_placement_that_mends_most_orders_is_worth_most():
    orders = so.Orders.from_baskets(["AB", "CD", "AC", "AB", "CD"] * 100)
    today = so.Allocation.from_dict({"DC1": "AB", "DC2": "CD"})
    moves = so.hand_over(orders, so.Network.equal(2, 3, current=today, max_changes=1)).moves
    assert moves[["action", "sku"]].to_numpy().tolist() in ([["add", "A"]], [["add", "C"]])
    # One order in five, less the discount on a promise that no trial has tested.
    assert moves["saving"][0] == pytest.approx(200 * UNTESTED, rel=0.15)
