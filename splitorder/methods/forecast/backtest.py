"""Tune the method by planning on the history's first part and scoring on the rest."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from splitorder._support.parallel import run_all
from splitorder.methods.core import Problem
from splitorder.methods.draft import Draft
from splitorder.model import Array
from splitorder.scoring import order_costs

from . import starts
from .from_today import replan_tuning
from .study import (
    HISTORY,
    PARTS as PARTS,  # Released notebooks import it from here.
    Study,
    Tuning,
)

BACKTEST_ROUNDS = 12
FEWEST_ORDERS = 100
FEW_SPLITS = 60
STRONG_CLUSTERS = 0.5
FEW_LINES = 400_000


class Fold:
    """A stretch of the history to plan on, and the orders after it to score on."""

    def __init__(self, draft: Draft, test_rows: Array, without: Collection[str]) -> None:
        problem = draft.problem
        self.study = Study(problem.first(test_rows[0]), draft.seed, without)
        test = problem.orders.matrix[test_rows]
        self.test = test.indptr, test.indices, problem.tariff.zones[test_rows]

    def attempt(self, tuning: Tuning) -> tuple[Array, Array]:
        """Each test order's cost under the plan that this tuning makes, and that plan."""
        if tuning.rates == HISTORY:
            plan = self.study.start(tuning)
        else:
            planner = self.study.planner(tuning)
            if tuning.improve:
                planner.improve(BACKTEST_ROUNDS)
            plan = planner.settle()
        return order_costs(self.test, plan, self.study.problem.tariff), plan


def choose(
    draft: Draft, without: Collection[str], informed: bool = False
) -> tuple[Tuning, Array | None]:
    """The best tuning, and the plan that it made, which is a head start for the real one.

    `informed` says that the real plan will know more than the backtest can.
    """
    problem = draft.problem
    fixed: dict[str, Any] = {}
    if "learning" in without or "forecasting" in without:
        fixed["rates"] = "counts" if "forecasting" in without else "recent"
    if "stand-ins" in without:
        fixed["shrinkage"] = 0.0
    best = replace(replan_tuning(problem) if problem.is_replan else Tuning(), **fixed)

    rows = problem.rows_that_matter()
    if len(rows) < FEWEST_ORDERS:
        # Too few orders to test on, or to learn a pool's habits from: mostly believe them.
        return Tuning(**{"shrinkage": 0.5, "start": best.start, **fixed}), None
    # Today's plan may have seen the test orders, and then every change would look like a loss.
    if problem.is_replan or {"backtest", "planner"} & set(without):
        return best, None
    # A short history is thin evidence, but quick to plan on: test on more of it, and try more.
    small = is_small(problem)
    stretches = [rows[len(rows) * 3 // 4 :]]
    if small:
        stretches = np.array_split(rows[len(rows) * 2 // 5 :], 3)
    folds = [Fold(draft, test_rows, without) for test_rows in stretches]
    if not folds[-1].study.category.any() and folds[-1].study.modularity > STRONG_CLUSTERS:
        # A short test may see too few splits to show what such clusters are worth.
        best = replace(Tuning(start="clusters", pools="clusters", shrinkage=80.0), **fixed)
    stages = [_shapes, _refinements, _refinements] if small else [_shapes, _likeliest]
    if "described" in folds[-1].study.rates:
        stages.insert(0, lambda best: [best, replace(best, rates="described")])
    stages.append(_bare_starts)
    if small and not (without or problem.constraints or informed):
        stages.append(_rivals)

    def attempt(tuning: Tuning) -> tuple[Array, Array]:
        costs, plans = zip(*(fold.attempt(tuning) for fold in folds), strict=True)
        return np.concatenate(costs), plans[-1]

    tried: dict[Tuning, tuple[Array, Array]] = {}
    for stage in stages:
        options = dict.fromkeys(replace(each, **fixed) for each in stage(best))
        new = [each for each in options if each not in tried]
        tried.update(zip(new, run_all(attempt, [(each,) for each in new], "Backtest"), strict=True))
        best = _winner({each: costs for each, (costs, _) in tried.items()}, best)
    return best, None if informed else tried[best][1]


def is_small(problem: Problem) -> bool:
    return problem.orders.matrix.nnz <= FEW_LINES


def _shapes(best: Tuning) -> list[Tuning]:
    return [
        best,
        replace(best, start="hub"),
        replace(best, shrinkage=2.0),
        replace(best, start="clusters", pools="clusters"),
    ]


def _refinements(best: Tuning) -> list[Tuning]:
    return [
        # Not "counts": a short test that happens to see no launch must not rule launches out.
        replace(best, rates="steady"),
        replace(best, pools="clusters" if best.pools == "categories" else "categories"),
        replace(best, shrinkage=best.shrinkage * 4),
        replace(best, shrinkage=best.shrinkage / 4),
    ]


def _likeliest(best: Tuning) -> list[Tuning]:
    """The two refinements that a long history can afford."""
    return [replace(best, rates="steady"), replace(best, shrinkage=best.shrinkage * 4)]


def _bare_starts(best: Tuning) -> list[Tuning]:
    """Where a start already has the right shape, the planner can only fit noise."""
    return [replace(best, start=name, improve=False) for name in ("bestsellers", "hub")]


def _rivals(best: Tuning) -> list[Tuning]:
    return [Tuning(HISTORY, name, "none", 0.0, False) for name in starts.METHOD_STARTS]


def _winner(costs: dict[Tuning, Array], holder: Tuning) -> Tuning:
    """The cheapest tuning, with a handicap in standard errors of the paired difference.

    Another forecast must win clearly. So must less shrinkage, which learns the history by heart
    over more rounds than a backtest has, and so must a rival. But where hardly an order splits, the
    planner mostly adds noise, and a plan that skips it need only come close.
    Clusters that have been chosen are not given up for noise.
    """

    few_splits = np.count_nonzero(costs[holder] > costs[holder].min()) < FEW_SPLITS

    def handicapped(tuning: Tuning) -> float:
        differences = costs[tuning] - costs[holder]
        handicap = 0.0
        if tuning.rates not in (holder.rates, "described"):
            handicap += 0.5
        if tuning.shrinkage < holder.shrinkage:
            handicap += 1.5
        if not tuning.improve:
            handicap = 0.5 if tuning.rates == HISTORY else 0.0
            handicap = -1 if few_splits else handicap
        if holder.pools == "clusters" and tuning.pools != "clusters":
            handicap += 1
        return float(differences.mean() + handicap * differences.std() / len(differences) ** 0.5)

    winner = min(costs, key=handicapped)
    if winner.rates != HISTORY:
        return winner
    return min((each for each in costs if each.rates == HISTORY), key=lambda s: costs[s].mean())
