"""A few regimes of demand, in which the range turns over slowly, at a middling pace, or fast.

A forecast gives each SKU's mean rate. But an order splits when *two* of its SKUs are apart, so it
also matters which SKUs sell at the same time. New SKUs sell most when the range turns over fast,
and fading ones when it does not. A plan that knows this keeps the two kinds in different DCs, and
loses little whichever regime comes.
"""

import numpy as np
from scipy import sparse

from splitorder.model import Array

from .rates import chance_of_unseen

SLICES_PER_REGIME = 3
# Added to each slice's share of launches, so that a history with few has an even pace.
LEAST_LAUNCHES = 1e-3
PRIOR_COUNT = 0.3


def turnover_paces(matrix: sparse.csr_array, regimes: int) -> Array:
    """Each regime's pace, from slowest to fastest, as a multiple of the mean pace.

    The history's second half is cut into slices. A slice's pace is the share of its lines whose
    SKUs had not sold before, beyond what chance explains. The slices are sorted by pace and
    divided among the regimes. So steady launches give like regimes, and bursts give unlike ones.
    """
    shares = np.linspace(0.5, 1, regimes * SLICES_PER_REGIME + 1)
    edges = matrix.indptr[(shares * matrix.shape[0]).astype(int)]
    seen, *slices = (
        np.bincount(skus, minlength=matrix.shape[1])
        for skus in np.split(matrix.indices, edges[:-1])
    )
    launches = []
    for count in slices:
        first_sales = count[seen == 0].sum() / max(count.sum(), 1)
        launches.append(max(first_sales - chance_of_unseen(seen), 0) + LEAST_LAUNCHES)
        seen = seen + count
    return np.sort(launches).reshape(regimes, -1).mean(axis=1) / np.mean(launches)


def regime_rates(rates: Array, count: Array, paces: Array) -> Array:
    """Each SKU's share of the lines in each regime, with a row for each of the `paces`.

    With `past` the SKU's share if nothing changes, its rate in a regime is in proportion to

        past + pace × (rate − past),

    but no less than the smaller of the two. Its mean over the regimes stays at about its forecast.

    Parameters
    ----------
    rates, count
        Each SKU's forecast share of the lines, and its number of past lines.

    Examples
    --------
    A fading SKU, a steady one and a new one, in a slow regime and a fast one:

    >>> rates, count = np.array([0.1, 0.6, 0.3]), np.array([400, 600, 0])
    >>> regime_rates(rates, count, np.array([0.2, 1.8])).round(2)
    array([[0.19, 0.74, 0.07],
           [0.04, 0.51, 0.46]])
    """
    past, unsold = count + PRIOR_COUNT, count == 0
    if unsold.any():
        past[unsold] = rates[unsold] / rates[unsold].sum() * chance_of_unseen(count) * count.sum()
    past /= past.sum()
    varied = np.maximum(past + paces[:, None] * (rates - past), np.minimum(rates, past))
    varied *= rates / varied.mean(axis=0)
    return varied / varied.sum(axis=1, keepdims=True)
