"""Each SKU's counts and features in a history, as the forecast's regressions use them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from splitorder.model import Array

# Time is an order's position in the history, from 0 to 1, so dates are not needed.
HALF_LIVES = (0.015, 0.06, 0.25)
# The sales missing before a SKU's first that show a launch, and the least time on sale after one.
MISSING_SALES, SHORTEST_LIFE = 6, 0.02


@dataclass(frozen=True)
class Summary:
    """A history, summarized with a row for each SKU.

    Attributes
    ----------
    count
        Its number of lines.
    estimates
        Estimates of its present rate, in lines per history. The first column is its count over
        its time on sale, and the others weight recent sales more, by the `HALF_LIVES`.
    new_share
        One number: the share of the second half's lines whose SKUs had not sold in the first.
    own_features, category_features, trait_features
        Regression features of its own sales, of its category's, and of its brand's and the like.
    """

    count: Array
    estimates: Array
    new_share: float
    own_features: Array
    category_features: Array
    trait_features: Array

    @property
    def features(self) -> Array:
        return np.hstack([self.own_features, self.category_features, self.trait_features])


def summarize(matrix: sparse.csr_array, category: Array, traits: Sequence[Array] = ()) -> Summary:
    order_count, sku_count = matrix.shape
    time = (np.arange(order_count) + 0.5) / order_count
    sizes = np.maximum(np.diff(matrix.indptr), 1)
    by_sku = matrix.T.tocsr()
    count = np.diff(by_sku.indptr).astype(np.int64)  # Products of counts overflow 32 bits.
    sold = count > 0
    first, last = np.ones(sku_count), np.zeros(sku_count)
    first[sold] = time[by_sku.indices[by_sku.indptr[:-1][sold]]]
    last[sold] = time[by_sku.indices[by_sku.indptr[1:][sold] - 1]]

    fading = 0.5 ** ((1 - time[:, None]) / HALF_LIVES)
    popularity = matrix @ np.log(np.maximum(count, 1)) / sizes
    sums = by_sku @ np.column_stack(
        [fading / fading.mean(axis=0), time > 0.5, np.log(sizes), popularity]
    )
    recent, late, order_context = (
        sums[:, :3],
        sums[:, 3],
        sums[:, 4:] / np.maximum(count, 1)[:, None],
    )
    tenths = np.append((1 << (time * 10).astype(np.int16))[by_sku.indices], 0)
    active_tenths = np.bitwise_count(np.bitwise_or.reduceat(tenths, by_sku.indptr[:-1])) * sold
    newcomer_sales = np.where(first > 0.5, late, 0)
    new_share = (newcomer_sales.sum() + 0.5) / (late.sum() + 1)

    def group_features(group: Array) -> Array:
        def ratio(top: Array, bottom: Array, prior: float, weight: float) -> Array:
            """The log of a ratio of group totals, shrunk toward a prior by a pseudo-count."""
            above, below = np.bincount(group, top), np.bincount(group, bottom)
            return np.log((above + prior * weight) / (below + weight))

        # The group's share of new SKUs' sales, its trend, the share of its SKUs that have sold,
        # its one-time sellers per unsold and per sold SKU, and its rate of late first sales.
        ratios = [
            ratio(newcomer_sales, late, new_share, 20),
            ratio(recent[:, 1], count, 1, 10),
            np.exp(ratio(sold, np.ones(sku_count), 0.5, 2)),
            ratio(count == 1, ~sold, 0.2, 5),
            ratio(count == 1, sold, 0.5, 4),
            ratio(sold & (first > 0.75), first > 0.75, 0.2, 5),
        ]
        # Only the differences between groups carry over to a longer history. Their common level
        # moves with the number of unsold SKUs, which falls to zero if there is no catalog.
        features = np.column_stack(ratios)[group]
        return features - features[sold].sum(axis=0) / max(sold.sum(), 1)

    category_features = group_features(category)
    trait_features = np.hstack([np.empty((sku_count, 0)), *map(group_features, traits)])
    counts = np.log(np.column_stack([count, recent, active_tenths]) + 0.3)
    on_sale, lives = _time_on_sale(count, first)[:, None], np.array(HALF_LIVES)
    # By these two ages, a shop with enough SKUs learns how often a late first sale is a launch.
    ages = np.log(np.column_stack([np.maximum(1 - first, SHORTEST_LIFE), on_sale]))
    own_features = np.column_stack([counts, first, last, order_context, ages])
    steady = count[:, None] / on_sale
    fresh = recent * (1 - 0.5 ** (1 / lives)) / (1 - 0.5 ** (on_sale / lives))
    estimates = np.hstack([steady, (steady + fresh) / 2, fresh * 0.9 + steady * 0.1])
    return Summary(count, estimates, new_share, own_features, category_features, trait_features)


def _time_on_sale(count: Array, first: Array) -> Array:
    """The share of the history for which each SKU was on sale, given the time of its first sale.

    The first sale only starts the clock, so the rate comes from the repeat sales. A SKU counts as
    launched if that rate would have brought many sales before the first.

    Examples
    --------
    One late sale is no sign of a launch, but eleven are:

    >>> _time_on_sale(np.array([1, 11, 11]), np.array([0.9, 0.9, 0.1])).round(2)
    array([1.  , 0.11, 1.  ])
    """
    repeats = count - 1
    is_launched = repeats * first > MISSING_SALES * (1 - first)
    since_launch = np.maximum(1 - first, SHORTEST_LIFE) * count / np.maximum(repeats, 1)
    return np.where(is_launched, np.minimum(since_launch, 1), 1)
