"""The `forecast` method: fit a demand model, and plan for its scenarios instead of the history.

The problem
-----------
Let y[s, d] be 1 if DC d stocks SKU s. The method looks for a good solution of

    minimize    E[cost of shipping a future order] + the cost of changes to today's plan
    subject to  Σ_s size[s] × y[s, d] ≤ capacity[d]    for each DC, with shadow price μ[d]
                added placements ≤ max_changes         with shadow price ν
                each SKU has a DC, and the rules and any cap on workload hold.

The expectation is an average over scenarios from the demand model in `splitorder.demand`, as in
sample average approximation (Kleywegt et al., 2002). The two limits move into the objective by
Lagrangian relaxation (Fisher, 1981). With the other SKUs held fixed, each SKU then has a small
problem of its own. This is a heuristic, and gives no bound.

One round of the search
-----------------------
1. Draw new scenarios, from each regime of demand in turn. For each line, find what its order would
   cost if the line's SKU were in other DCs (`line_costs`).
2. Average those costs by SKU, and shrink a slow seller's toward its pool's (`marginal_costs`).
3. Let a random share of the SKUs add, drop or swap DCs, at the shadow prices. Raise the prices of
   the limits that are exceeded, and lower the others (`shadow_prices`).

The plan may exceed the limits between rounds. `Planner.feasible_plan` repairs it.

The files
---------
fitting         fits the demand model, and lists the ablations in `PARTS`
starts          builds the starting plans
search          runs a planner from each start, and keeps the best result
planner         holds one search's state, and runs the rounds above
balance         meets a cap on workload
from_today      has the extra starts and the significance test of a replan
staging         divides a replan into waves
scenarios       draws independent scenarios, to estimate a plan's saving

The main tuned numbers are in `splitorder.parameters`. A SKU's set of DCs is a bit mask, and a
*salt* is the seed of the stateless generator `demand.scenarios.uniform`. To judge a change, run
benchmarks/parts.py and benchmarks/other_cuts.py before and after it.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from splitorder._support import InputError, NoPlanError, some_of
from splitorder._support.parallel import run_all
from splitorder.methods.core import find_homes
from splitorder.methods.draft import Draft
from splitorder.methods.exact import exact, size_of
from splitorder.model import Array
from splitorder.model.lifetimes import days_until
from splitorder.parameters import DEFAULTS, ForecastParameters

from .balance import balance, keeps_cap
from .fitting import PARTS, Fit, fit
from .from_today import beats_today
from .planner import Planner
from .search import Search

# The most variables for which `exact` is tried when the search misses a cap, and its time limit.
SMALL_PROGRAM, FALLBACK_SECONDS = 20_000, 5


def forecast(
    draft: Draft,
    without: Collection[str] = (),
    change_cost: float | Array = 0.0,
    rates: Array | None = None,
    parameters: ForecastParameters = DEFAULTS,
) -> None:
    """Fit the demand model, and minimize its expected shipping cost by Lagrangian relaxation.

    Parameters
    ----------
    without
        Parts to take out, for an ablation. `PARTS` lists them.
    change_cost
        What a change to today's plan must save for each order: one number, or one for each SKU.
    rates
        Each SKU's true sales in place of a forecast, to measure what a perfect one would gain.
    parameters
        The tuned numbers.
    """
    if strangers := set(without) - set(PARTS):
        raise InputError(f"forecast has no part {some_of(strangers)}. It has {some_of(PARTS, 9)}.")
    if not isinstance(parameters, ForecastParameters):
        raise InputError(f"`parameters` is {parameters!r}. Give a ForecastParameters.")
    per_order = len(draft.problem.orders) / len(draft.problem.rows_that_matter())
    problem = draft.problem = replace(draft.problem, change_cost=change_cost * per_order)
    find_homes(problem, problem.current)  # If no plan exists, say so before the work.
    if len(draft.dcs) == 1:
        return draft.place(draft.shuffle, 0)

    fitted = fit(problem, draft.seed, parameters, without, rates)
    search = Search(problem, fitted, draft.seed, parameters)
    start, planner, draft.stocked = search.run(without)
    if problem.has_cap and "planner" not in without and not keeps_cap(planner, draft.stocked):
        _bring_under_cap(draft, planner, search.planner("even"))
    if problem.is_replan and "planner" not in without and not beats_today(planner, draft.stocked):
        draft.stocked = problem.current.copy()
    _report(draft, fitted, start, improved="planner" not in without)
    _drop_ended_copies(draft)
    return draft.record("Let SKUs choose under prices")


def _report(draft: Draft, fitted: Fit, start: str, improved: bool) -> None:
    """Record the choices that the fit and the search made in the plan's `details`."""
    orders, predicted = draft.problem.orders, fitted.forecast
    draft.details["settings"] = {
        "rates": predicted.name,
        "start": start,
        "pools": fitted.pools.kind,
        "shrinkage": fitted.shrinkage,
        "improve": improved,
        "doubt": fitted.shrinkage,  # The key that programs for the first release read.
    }
    columns = () if orders.catalog.facts is None else orders.catalog.facts.columns
    if "forecast" in columns:
        draft.details["forecast_weight"] = predicted.forecast_weight
    if predicted.season_weight:
        draft.details["season_weight"] = predicted.season_weight
    if orders.dates is None and {"launch", "end"} & set(columns):
        draft.notes.append("The orders have no dates, so launch and end dates are not used.")


def _drop_ended_copies(draft: Draft) -> None:
    """Keep a discontinued SKU only where rules require it, or else in one DC, ideally today's."""
    problem, stocked = draft.problem, draft.stocked.copy()
    if problem.has_cap:  # Its past orders count toward the cap, which the plan must still keep.
        return
    ended = np.flatnonzero(days_until(problem.orders, "end") <= 0)
    preference = np.select([problem.required, problem.current], [3, 2], 1)
    homes = (stocked * preference)[ended].argmax(axis=1)
    stocked[ended] = problem.required[ended]
    stocked[ended, homes] = True
    draft.stocked = stocked


def _bring_under_cap(draft: Draft, best: Planner, even: Planner) -> None:
    """Approach the workload cap from both sides: from the best plan, and from a balanced one."""
    problem = draft.problem
    results = run_all(balance, [(best, draft.stocked), (even, even.feasible_plan())], "Balancing")
    (excess, _), draft.stocked = min(results, key=lambda result: result[0])
    if excess == 0:
        return
    refusal = NoPlanError(
        "The search found no plan within `max_workload`, though one may exist. In the closest, "
        f"one DC sends {excess:.2%} of the shipments more than it may. Raise the cap"
        f"{' or `max_changes`' if np.isfinite(problem.max_changes) else ''}.",
        proven=False,
    )
    if size_of(problem) > SMALL_PROGRAM:
        raise refusal
    # With few orders the multipliers converge poorly, but the integer program is then small.
    fallback = Draft(problem, draft.seed)
    try:
        exact(fallback, FALLBACK_SECONDS)
    except NoPlanError as error:
        raise error if error.proven else refusal from None
    draft.stocked = fallback.stocked
