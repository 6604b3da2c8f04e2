"""What to add to today's plan, and what to take out."""

from __future__ import annotations

import numpy as np
import pandas as pd

from splitorder.methods.core.problem import Problem
from splitorder.methods.forecast import placement_worth
from splitorder.model.allocation import Allocation
from splitorder.model.orders import Orders
from splitorder.reading.network import Network


def ranked_moves(plan: Allocation, orders: Orders, network: Network, seed: int) -> pd.DataFrame:
    """The additions and removals that lead from today's plan to this one, by falling saving."""
    assert network.current is not None
    problem = Problem.of(orders, network)
    skus, dcs = np.nonzero(plan.stocked != problem.current)
    added = plan.stocked[skus, dcs]
    worth = placement_worth(problem, plan.stocked, seed)[skus, dcs] if len(skus) else added
    reasons = {
        "required by a rule": problem.required[skus, dcs],
        "forbidden by a rule": ~problem.allowed[skus, dcs],
        "new SKU": ~problem.current[skus].any(axis=1),
        "moved": np.where(
            added,
            (problem.current & ~plan.stocked)[skus].any(axis=1),
            (plan.stocked & ~problem.current)[skus].any(axis=1),
        ),
        "another copy": added,
    }
    moves = pd.DataFrame(
        {
            "action": np.where(added, "add", "remove"),
            "sku": plan.skus[skus],
            "dc": pd.Index(plan.dcs)[dcs],
            "saving": np.where(added, 1.0, -1.0) * worth + 0.0,
            "reason": np.select(list(reasons.values()), list(reasons), "makes room"),
        }
    )
    today = network.current.to_frame()
    gone = today[~today["sku"].isin(plan.skus)]
    moves = pd.concat([moves, gone.assign(action="remove", saving=0.0, reason="discontinued")])
    return moves.sort_values("saving", ascending=False, kind="stable", ignore_index=True)
