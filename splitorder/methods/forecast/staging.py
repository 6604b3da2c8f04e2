"""Divide the change from today's plan to a new one into waves, with the largest gains first."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from splitorder._support import NoPlanError
from splitorder.methods.core import Problem, unavoidable_changes
from splitorder.model import Array, to_masks
from splitorder.parameters import ForecastParameters

from .balance import balance
from .fitting import fit
from .from_today import hub_starts, opens_a_dc
from .marginal_costs import savings_table
from .planner import Planner

FEWEST_ROUNDS, MOST_ROUNDS, LINE_BUDGET = 6, 24, 4_000_000


def stages(
    problem: Problem,
    final: Array,
    count: int,
    is_valid: Callable[[Array], bool],
    seed: int,
    parameters: ForecastParameters,
) -> tuple[list[Array], Array]:
    """Return up to `count` valid plans that end with `final`, and each placement's saving.

    Each plan is a small replan of the one before, limited to the moves that `final` makes. If
    today's plan is not valid, the first one repairs it with as few of those moves as it can.
    """
    total, fewest = problem.changes(final), unavoidable_changes(problem)
    budgets = np.unique(np.linspace(fewest, total, count + 1).round())[:-1]
    if is_valid(problem.current):
        budgets = budgets[1:]
    scarce = replace(problem, max_changes=float(total))
    planner = Planner(
        scarce, fit(scarce, seed, parameters).regimes, problem.current, seed, parameters
    )
    rounds = min(max(LINE_BUDGET // planner.line_count, FEWEST_ROUNDS), MOST_ROUNDS)
    for _ in range(FEWEST_ROUNDS):
        planner.update_costs()
    found, stocked = [], problem.current
    for budget in budgets:
        step = replace(
            problem,
            current=stocked,
            required=problem.required | stocked & final,
            allowed=problem.allowed & (stocked | final),
            max_changes=budget - problem.changes(stocked),
        )
        planner.restart(step, _within_rules(step, final))
        if opens_a_dc(stocked, final):
            planner.jump_to(hub_starts(planner)[0])
        planner.improve(rounds)
        try:
            plan = planner.feasible_plan()
            if problem.has_cap:
                _, plan = balance(planner, plan, 0, 3 * rounds)
        except NoPlanError:  # Too few changes to get within capacity. The next budget has more.
            continue
        if (plan != stocked).any() and (plan != final).any() and is_valid(plan):
            found.append(stocked := plan)
    masks = to_masks(final | problem.current)
    return [*found, final], savings_table(planner.marginal_costs, masks, planner.dc_count)


def _within_rules(step: Problem, final: Array) -> Array:
    """Apply the rules to the plan so far, and give any SKU left without a DC one from `final`."""
    stocked = step.current & step.allowed | step.required
    homeless = np.flatnonzero(~stocked.any(axis=1))
    stocked[homeless, final[homeless].argmax(axis=1)] = True
    return stocked
