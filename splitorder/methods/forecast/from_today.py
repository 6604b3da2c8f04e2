"""The extra steps of a replan: starts near today's plan, and the test of whether to change it."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from splitorder.methods.core import Problem, unavoidable_changes
from splitorder.model import Array, from_masks
from splitorder.scoring import order_costs

from .balance import keeps_cap
from .planner import Planner

FEWEST_ORDERS_TO_TEST = 100


def hub_starts(planner: Planner) -> list[Array]:
    """A start for each DC, in which all the allowed changes add bestsellers to that DC.

    SKUs that move one at a time seldom agree on a hub, so the search needs these starts. They come
    in order of expected cost, and may exceed the capacities.
    """
    problem = planner.problem
    stocked = from_masks(planner.masks, planner.dc_count)
    ranking = np.argsort(-planner.lines / problem.sizes, kind="stable")
    spare = int(min(problem.max_changes, stocked.size) - unavoidable_changes(problem))
    # A copy saves about a parcel a line at most, so a slower SKU cannot repay its move.
    may_add = (
        problem.allowed & ~stocked & (planner.lines > planner.relaxation.change_costs)[:, None]
    )

    def gathered(dc: int) -> Array:
        fitting = ranking[np.cumsum(problem.sizes[ranking]) <= problem.capacity[dc]]
        trial = stocked.copy()
        trial[fitting[may_add[fitting, dc]][:spare], dc] = True
        return trial

    return sorted(map(gathered, range(planner.dc_count)), key=planner.expected_cost)


def opens_a_dc(today: Array, new: Array) -> bool:
    """Whether `new` uses a DC that is empty today.

    Such a plan needs a hub as its start, because no SKU gains by being the first in a DC.
    """
    return bool((new.any(axis=0) & ~today.any(axis=0)).any())


def beats_today(planner: Planner, stocked: Array) -> bool:
    """Whether to adopt this plan: today's is invalid, or the saving is significant.

    The mean saving on the scenarios must exceed `standard_errors` × σ / √n, where σ is its
    standard deviation over orders. n counts the real orders, since more draws add no information.
    With too few orders for the test, the new plan is adopted.
    """
    problem, today, orders = planner.problem, planner.problem.current, planner.order_count
    is_valid = (
        not unavoidable_changes(problem)
        and (problem.allowed >= today).all()
        and (problem.room(today) >= 0).all()
        and (not problem.has_cap or keeps_cap(planner, today))
    )
    if not is_valid or orders < FEWEST_ORDERS_TO_TEST:
        return True
    before, after = (order_costs(planner.scenarios, x, problem.tariff) for x in (today, stocked))
    error = np.std(before - after) / orders**0.5
    return bool(np.mean(before - after) > planner.parameters.standard_errors * error)


def align_dc_labels(start: Array, problem: Problem, rates: Array) -> Array:
    """Permute the DCs of equal capacity, to match today's plan as well as possible."""
    if not problem.current.any() or not set(problem.constraints) <= {"volumes"}:
        return start
    shared = (problem.current.T * rates) @ start
    unlike = problem.capacity[:, None] != problem.capacity
    return start[:, linear_sum_assignment(np.where(unlike, np.inf, -shared))[1]]
