"""Forecast each SKU's share of the coming order lines."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from splitorder.model import Array
from splitorder.parameters import DEFAULTS, ForecastParameters

from .features import Summary, summarize

# The pseudo-counts that are tried as an addition to each sold SKU's count.
PRIOR_COUNTS = (-0.2, 0.3, 1.0, 4.0, 16.0, 64.0)
LEAST_COUNT = 0.05
# The most of the future lines that may go to the SKUs that have not sold.
MOST_NEW_SHARE = 0.9
# With fewer examples a regression is skipped, and with more they are thinned.
FEWEST_EXAMPLES = 200
MOST_EXAMPLES = 100_000
TREES = {"max_iter": 50, "learning_rate": 0.15, "max_leaf_nodes": 12, "min_samples_leaf": 100}
TREES |= {"max_bins": 32, "random_state": 0}


def forecasts(
    matrix: sparse.csr_array,
    category: Array,
    traits: Sequence[Array] = (),
    parameters: ForecastParameters = DEFAULTS,
) -> dict[str, Array]:
    """Forecast each SKU's share of the future lines in several ways, and return them by name.

    The forecasts are trained by cutting the history, and predicting what followed each cut:

        rate = recency-weighted count × exp(β · features)    for a SKU that has sold,
        rate ∝ exp(γ · its category's features)              for one that has not.

    The unsold SKUs together get the Good–Turing share, plus a share for future launches.

    Parameters
    ----------
    matrix
        The history, with a row for each order in time order.
    category, traits
        Each SKU's category, and any further groupings such as its brand, as integer codes.

    Returns
    -------
    dict
        - "counts": the past counts.
        - "recent": the recency-weighted counts, at the half-life that predicted best.
        - "learned": the formula above, with β and γ from ridge Poisson regressions.
        - "replan": the same with a larger share for launches, which today's plan lacks, but a
          ceiling on each.
        - "described", only with `traits`: it adds them to the regression for unsold SKUs, and
          averages in boosted trees for the others.
    """
    now, length = summarize(matrix, category, traits), matrix.shape[0]
    sold, evenly = now.count > 0, np.ones(len(category))
    shares = parameters.first_cut, parameters.first_cut + parameters.cut_step
    cuts = [cut for share in shares if 0 < (cut := int(share * length)) < length]
    earlier = [summarize(matrix[:cut], category, traits) for cut in cuts]
    recent = np.maximum(now.estimates[:, 0], LEAST_COUNT)
    sellers, newcomers, trees = evenly, 1.0, None
    if cuts:
        # What each SKU sold after a cut, at the scale of the orders before it.
        later = [
            (now.count - p.count) * c / (length - c) for p, c in zip(earlier, cuts, strict=True)
        ]
        recent, sellers, newcomers, trees = _learn(now, earlier, np.concatenate(later), parameters)
    # Chance alone explains as many first sales as there are SKUs sold once (Good–Turing).
    # Launches are what the history's second half shows beyond that, and they pile up over a
    # period longer than that half.
    by_chance = chance_of_unseen(now.count)
    first_half = np.bincount(matrix.indices[: matrix.indptr[length // 2]], minlength=len(sold))
    launches = max(now.new_share - chance_of_unseen(first_half), 0) if cuts else 0
    new_share = min(by_chance + parameters.launch_growth * launches, MOST_NEW_SHARE)
    arrivals = evenly * newcomers**parameters.newcomer_exponent
    boosted = min(parameters.replan_launch_boost * new_share, MOST_NEW_SHARE)
    learned, described = recent * sellers, {}
    if trees is not None:
        both = recent * np.sqrt(sellers * trees), trees**parameters.newcomer_exponent
        described["described"] = _combine(sold, *both, new_share)
    return described | {
        "learned": _combine(sold, learned, arrivals, new_share),
        "replan": _combine(sold, learned, arrivals, boosted, parameters.new_sku_ceiling),
        "recent": _combine(sold, recent, evenly, new_share),
        "counts": _combine(sold, now.count.astype(float), evenly, min(by_chance, MOST_NEW_SHARE)),
    }


def _learn(
    now: Summary, earlier: list[Summary], outcome: Array, parameters: ForecastParameters
) -> tuple[Array, Array, Any, Array | None]:
    """Learn from what followed each of the `earlier` histories, and apply it to `now`.

    Returns the recency-weighted counts, the regression's factors for SKUs that have sold and for
    those that have not, and, if there are traits, the factors that use them.
    """
    count, sold = np.concatenate([past.count for past in earlier]), now.count > 0
    estimates, known = np.vstack([past.estimates for past in earlier]), count > 0
    weight = fitting_weights(count, parameters)
    column, prior = _best_estimate(estimates, outcome, weight)
    estimate, recent = (
        np.maximum(g[:, column] + prior, LEAST_COUNT) for g in (estimates, now.estimates)
    )
    of_sellers = (outcome / estimate)[known], (weight * estimate)[known]
    of_newcomers = outcome, np.where(known, 0.0, 1.0)

    sellers, features = (
        np.ones(len(sold)),
        np.vstack([_with_interactions(past) for past in earlier]),
    )
    sellers[sold] = _regress(features, *of_sellers, _with_interactions(now))
    features = np.vstack([past.category_features for past in earlier])
    newcomers = _regress(features, *of_newcomers, now.category_features)
    if not now.trait_features.size:
        return recent, sellers, newcomers, None
    features = np.vstack([past.features for past in earlier])
    # An unsold SKU has no features of its own, so use only those of its groups.
    groups = slice(now.own_features.shape[1], None)
    unsold = _regress(features[:, groups], *of_newcomers, now.features[:, groups])
    trees = np.where(sold, _boost(features[known], *of_sellers, now.features), unsold)
    return recent, sellers, newcomers, trees


def fitting_weights(count: Array, parameters: ForecastParameters) -> Array:
    """Each SKU's weight in a fit. Slow sellers weigh more, since plans differ mostly in them."""
    return np.where(count > 0, (count + 0.3) ** -parameters.rarity_exponent, 0)


def chance_of_unseen(count: Array) -> float:
    """The Good–Turing estimate of the chance that the next line has a SKU not yet seen."""
    return (np.count_nonzero(count == 1) + 0.5) / (count.sum() + 1)


def _best_estimate(estimates: Array, outcome: Array, weight: Array) -> tuple[int, float]:
    """The column, and the prior count to add to it, with the highest Poisson likelihood."""
    rows = np.flatnonzero(weight)
    estimates, outcome, weight = estimates[rows], outcome[rows], weight[rows]

    def likelihoods(prior: float) -> Array:
        rates = np.maximum(estimates + prior, LEAST_COUNT)
        shares = rates / np.einsum("s,sg->g", weight, rates)
        return np.einsum("s,sg->g", weight * outcome, np.log(shares))

    table = np.array([likelihoods(prior) for prior in PRIOR_COUNTS])
    # Recent sales, or a heavy prior, must beat the plain counts by more than chance would.
    by_chance = 6 * (weight**2 * outcome).sum() / max((weight * outcome).sum(), 1e-9)
    table[:, 1:] -= by_chance
    table[np.array(PRIOR_COUNTS) > 1] -= by_chance
    prior, column = np.unravel_index(table.argmax(), table.shape)
    return int(column), PRIOR_COUNTS[prior]


def _with_interactions(past: Summary) -> Array:
    """Each sold SKU's features twice: plain, and scaled by rarity, since few sales say little."""
    sold = past.count > 0
    plain = np.column_stack([past.own_features[sold], past.category_features[sold]])
    rarity = (past.count[sold, None] + 0.3) ** -0.5
    return np.column_stack([plain, plain * rarity, rarity])


def _regress(features: Array, outcome: Array, weight: Array, wanted: Array) -> Array | float:
    """Fit a ridge Poisson regression, and predict for `wanted`. With too little data, return 1."""
    rows = np.flatnonzero(weight)
    rows = rows[:: len(rows) // MOST_EXAMPLES + 1]
    if len(rows) < FEWEST_EXAMPLES or not outcome[rows].any():
        return 1.0
    from sklearn.linear_model import PoissonRegressor  # Importing it takes a second.

    features = features[rows]
    centre, scale = features.mean(axis=0), np.maximum(features.std(axis=0), 0.05)
    model = PoissonRegressor(alpha=1e-3 + 30 / weight[rows].sum(), solver="newton-cholesky")
    model.fit((features - centre) / scale, outcome[rows], weight[rows])
    # Rounded, so that the order of a threaded sum cannot change the plan.
    slopes, level = model.coef_.round(4) / scale, round(model.intercept_, 4)
    return np.exp(np.clip(np.einsum("sf,f->s", wanted - centre, slopes) + level, -20, 20))


def _boost(features: Array, outcome: Array, weight: Array, wanted: Array) -> Array | float:
    """Like `_regress`, with gradient-boosted trees."""
    rows = slice(None, None, len(weight) // MOST_EXAMPLES + 1)
    if len(weight) < FEWEST_EXAMPLES or not outcome[rows].any():
        return 1.0
    from sklearn.ensemble import HistGradientBoostingRegressor
    from threadpoolctl import threadpool_limits

    model = HistGradientBoostingRegressor(loss="poisson", early_stopping=False, **TREES)
    with threadpool_limits(1, "openmp"):  # So that the order of a sum cannot change the plan.
        return model.fit(features[rows], outcome[rows], weight[rows]).predict(wanted)


def _combine(
    sold: Array, sellers: Array, newcomers: Array, new_share: float, ceiling: float = 1.0
) -> Array:
    """Give the never-sold SKUs `new_share` between them. A regression alone gives too little."""
    rates = sellers * sold * (1 - new_share) / sellers[sold].sum()
    if not sold.all():
        rates[~sold] = newcomers[~sold] * new_share / newcomers[~sold].sum()
        # When few SKUs are left to launch, they will not all be bestsellers.
        rates[~sold] = np.minimum(rates[~sold], ceiling * rates[sold].mean())
    # Single precision hides the last digits, in which processors differ.
    return (rates / rates.sum()).astype(np.float32).astype(float)
