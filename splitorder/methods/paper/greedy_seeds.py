import math

import numpy as np

from splitorder.methods.draft import Draft


def greedy_seeds(draft: Draft) -> None:
    """Algorithm 3: seed the DCs with bestsellers that are rarely ordered together, and grow."""
    by_sales = draft.ranked(draft.sales)
    top_decile = math.ceil(len(by_sales) / 10)
    with_seeds = np.zeros(len(by_sales))
    for dc in draft.dcs:
        free = ~draft.stocked.any(axis=1) & (draft.sizes <= draft.room[dc])
        ranks = np.flatnonzero(free[by_sales])
        if len(ranks):
            # The decile widens to the next bestseller when it runs out.
            candidates = by_sales[ranks[ranks < max(top_decile, ranks[0] + 1)]]
            seed = candidates[with_seeds[candidates].argmin()]
            draft.place(seed, dc, "Choose the seeds")
            with_seeds += draft.coappearances_with(seed)
    draft.place_by_average_coappearance(by_sales)
    draft.fill_by_coappearance()
