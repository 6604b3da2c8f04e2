"""Meet a cap on workload with Lagrange multipliers, which charge busy DCs for each shipment."""

import numpy as np

from splitorder.model import Array
from splitorder.scoring import baskets_of, workload_shares

from .planner import Planner

FEWEST_ROUNDS = 50
MOST_ROUNDS = 120
# The controller aims this share of the shipments below the cap, since it oscillates around its aim.
CAP_MARGIN = 0.004
# A plan may keep the cap on the history and still overload a DC later. Beyond this excess on the
# scenarios, its cost is inflated so steeply that a more even plan wins.
TOLERATED_OVERSHOOT, OVERSHOOT_PENALTY = 0.005, 100


def balance(
    planner: Planner,
    plan: Array,
    fewest_rounds: int = FEWEST_ROUNDS,
    most_rounds: int = MOST_ROUNDS,
) -> tuple[tuple[float, float], Array]:
    """Bring a plan under the cap on the history, and as far as possible on the scenarios.

    Returns `((cap excess, expected cost), plan)` for the best plan seen.

    With e[d] the share of shipments by which DC d exceeds its target, each round sets

        integral[d] = max(integral[d] + integral_gain × (1 + round / 30) × e[d], 0)
        multiplier[d] = max(integral[d] + proportional_gain × e[d], 0)

    and lets some SKUs respond. It stops at `fewest_rounds` if a plan has met the cap by then.
    """
    cap, parameters = planner.problem.max_workload, planner.parameters
    target = cap - min(CAP_MARGIN, (cap.mean() - 1 / planner.dc_count) / 2)
    best_rank, best = (np.inf, np.inf), plan
    integral = np.zeros(planner.dc_count)
    for round_number in range(most_rounds):
        on_history, on_scenarios = _shares(planner, plan)
        overshoot = max((on_scenarios - cap).max(), 0)
        penalty = overshoot / 2 + OVERSHOOT_PENALTY * max(overshoot - TOLERATED_OVERSHOOT, 0)
        rank = max((on_history - cap).max() - 1e-9, 0), planner.expected_cost(plan) * (1 + penalty)
        if rank < best_rank:
            best_rank, best = rank, plan
        if best_rank[0] == 0 and round_number >= fewest_rounds:
            break
        # The cap must hold on the history. Allow for a DC's growth in the scenarios only as far
        # as the caps have slack, and less in each round.
        growth = np.maximum(on_scenarios - on_history, 0)
        leeway = (target.sum() - 1) / 2 * (1 - round_number / most_rounds)
        excess = on_history + growth * min(1, leeway / (growth.sum() + 1e-12)) - target
        # A PI controller on each DC's excess workload.
        step = parameters.integral_gain * (1 + round_number / 30) * excess
        integral = np.maximum(integral + step, 0)
        multipliers = np.maximum(integral + parameters.proportional_gain * excess, 0)
        # The constraint is load[d] ≤ cap[d] × total load, and every shipment adds to the total.
        planner.multipliers = multipliers - cap @ multipliers
        planner.improve(1, parameters.balance_moving_share)
        plan = planner.feasible_plan()
    return best_rank, best


def keeps_cap(planner: Planner, plan: Array) -> bool:
    """Whether the plan is within the cap on both the history and the scenarios."""
    return bool((_shares(planner, plan) <= planner.problem.max_workload).all())


def _shares(planner: Planner, plan: Array) -> list[Array]:
    """Each DC's share of the work, on the history and on the scenarios."""
    tariff, singles = planner.problem.tariff, planner.problem.network.count_single_skus
    both = baskets_of(planner.problem.orders, tariff), planner.scenarios
    return [workload_shares(baskets, plan, tariff, singles) for baskets in both]
