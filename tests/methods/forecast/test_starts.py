"""The search's starting plans, on a synthetic shop whose catalog lists many unsold SKUs."""

import numpy as np
import pytest

import splitorder as so
from splitorder.methods.core import Problem
from splitorder.methods.forecast.fitting import fit
from splitorder.methods.forecast.search import Search
from splitorder.parameters import DEFAULTS
from splitorder.studies.synthetic import generate


@pytest.fixture(scope="module")
def history():
    return generate(2_000, 400, skew=2, new_skus=0.5, seed=1).split()[0]


def first_plans(history, network):
    problem = Problem.of(history, network)
    search = Search(problem, fit(problem, 0, DEFAULTS), 0, DEFAULTS)
    return {start: search.planner(start).masks for start in search._starts()}


@pytest.mark.parametrize("shape", [(2, "70%"), (3, "50%")])
def test_no_two_starts_are_the_same_plan(history, shape):
    plans = first_plans(history, so.Network.equal(*shape))
    assert len(np.unique(list(plans.values()), axis=0)) == len(plans) == 3


def test_one_start_bets_that_no_unsold_sku_will_sell(history):
    unsold = history.sales == 0
    # The second DC has room for all the unsold SKUs, beside its copies.
    plans = first_plans(history, so.Network.equal(2, int((~unsold).sum())))
    assert set(plans["past"][unsold]) == {0b10}
    assert set(plans["hub"][unsold]) != {0b10}
