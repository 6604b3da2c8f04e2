"""The `forecast` method: predict later orders, and plan for those instead of the history."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import asdict, replace

import numpy as np

from splitorder._support.errors import InputError, NoPlanError
from splitorder._support.parallel import run_all, threads
from splitorder._support.wording import some_of
from splitorder.methods.core.feasibility import find_homes
from splitorder.methods.core.problem import Problem
from splitorder.methods.draft import Draft
from splitorder.methods.exact import exact, size_of
from splitorder.model.allocation import to_masks

from .backtest import HISTORY, PARTS, Study, Tuning, choose, is_small
from .balance import balance, keeps_cap
from .ledger import worth_table
from .planner import Planner
from .polish import MOST_PLACEMENTS, polish

# More rounds keep helping a little, so a short history gets more of them.
FEWEST_ROUNDS, MOST_ROUNDS, LINE_BUDGET = 30, 90, 25_000_000
QUICK_ROUNDS = 20
SMALL_PROGRAM = 20_000
MOST_LOOKS, LOOK_BUDGET = 15, 40_000


def forecast(draft: Draft, without: Collection[str] = ()) -> None:
    """Forecast each SKU's rate, draw scenarios of orders, and let SKUs choose DCs under prices.

    A backtest inside the history picks the forecast, the start, and how far to trust a SKU's
    own past. `without` takes parts out, to measure what they are worth: see `PARTS`.
    """
    if strangers := set(without) - set(PARTS):
        raise InputError(f"forecast has no part {some_of(strangers)}. It has {some_of(PARTS, 9)}.")
    problem = draft.problem
    find_homes(problem, problem.current)  # If no plan exists, say so before the work.
    if len(draft.dcs) == 1:
        return draft.place(draft.shuffle, 0)

    with threads(1) as beside:
        # The whole history is studied while the backtest studies its first part.
        studying = beside.submit(Study, problem, draft.seed, without)
        tuning, head_start = choose(draft, without)
    study = studying.result()
    # "doubt" is the shrinkage again, under the key that released programs read.
    draft.details["settings"] = asdict(tuning) | {"doubt": tuning.shrinkage}
    if tuning.rates == HISTORY:
        draft.stocked = study.start(tuning)
    elif "planner" in without or not (tuning.improve or problem.max_workload < 1):
        draft.stocked = study.planner(tuning).settle()
    else:
        rounds = min(max(LINE_BUDGET // study.templates.nnz, FEWEST_ROUNDS), MOST_ROUNDS)
        rounds = QUICK_ROUNDS if (quick := "backtest" in without) else rounds
        tries = [(study, tuning, head_start, rounds)]
        if is_small(problem) and tuning.start != "today" and not quick:
            others = ["greedy-seeds", "clusters"]
            if not problem.constraints:
                others.append("pair-search")
            tries += [(study, replace(tuning, start=name), None, rounds) for name in others]
        planner, draft.stocked = min(
            run_all(_plan, tries, "Planning"), key=lambda each: each[0].expected_loss(each[1])
        )
        if problem.max_workload < 1 and not keeps_cap(planner, draft.stocked):
            _bring_under_cap(draft, planner, study.planner(replace(tuning, start="even")))
    return draft.record("Let SKUs choose under prices")


def _plan(
    study: Study, tuning: Tuning, start: np.ndarray | None, rounds: int
) -> tuple[Planner, np.ndarray]:
    planner = study.planner(tuning, start)
    # Among few SKUs, one slot too many or too few shows. So take the best of the last rounds.
    looks = min(LOOK_BUDGET // len(planner.masks), MOST_LOOKS)
    planner.improve(rounds - looks)
    plans = [planner.settle()]
    for _ in range(looks):
        planner.improve(1)
        plans.append(planner.settle())
    plan = min(plans, key=planner.expected_loss) if looks else plans[0]
    return planner, polish(planner, plan) if plan.size <= MOST_PLACEMENTS else plan


def _bring_under_cap(draft: Draft, free: Planner, even: Planner) -> None:
    """Approach the workload cap from both sides: from the best plan, and from a balanced one."""
    problem = draft.problem
    results = run_all(balance, [(free, draft.stocked), (even, even.settle())], "Balancing")
    (excess, _), draft.stocked = min(results, key=lambda result: result[0])
    if excess == 0:
        return
    if size_of(problem) > SMALL_PROGRAM:
        raise NoPlanError(
            f"The search found no plan within `max_workload` {problem.max_workload:.1%}, though "
            f"one may exist. In the closest, one DC sends {problem.max_workload + excess:.2%} of "
            "the shipments. Raise the cap.",
            proven=False,
        )
    # Multipliers steer poorly among a few orders, but then the integer program is small.
    fallback = Draft(problem, draft.seed)
    exact(fallback)
    draft.stocked = fallback.stocked


def placement_worth(problem: Problem, stocked: np.ndarray, seed: int) -> np.ndarray:
    """What each placement is forecast to save in 1,000 orders, if all the rest stays as planned.

    A SKU's other DCs are those of the plan and of today's plan together.
    """
    study = Study(problem, seed, ())
    planner = study.planner(Tuning(), stocked)
    for _ in range(8):
        planner.observe()
    masks = to_masks(stocked | problem.current)
    worth = worth_table(planner.ledger, planner.demand, masks, planner.dc_count)
    return worth * problem.tariff.prices.mean() * 1000 / study.templates.shape[0]
