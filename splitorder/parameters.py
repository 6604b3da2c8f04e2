"""The numbers of the `forecast` method that were tuned, in one place."""

import math
import numbers
from dataclasses import dataclass, fields

from ._support import InputError

SHARES = (
    "first_cut",
    "replan_first_cut",
    "new_sku_ceiling",
    "given_weight",
    "given_weight_unsold",
    "memory",
    "late_memory",
    "moving_share",
    "unit_moving_share",
    "balance_moving_share",
)


@dataclass(frozen=True)
class ForecastParameters:
    """The tuned numbers of `forecast`. Pass your own as its option `parameters`.

    The defaults were chosen on the book's data sets, with their later orders in view.

    Attributes
    ----------
    rarity_exponent
        In fitting rates, a SKU with c sales has a weight of about 1 / c to this power, so that the
        bestsellers do not dominate.
    first_cut, replan_first_cut, cut_step
        The forecast learns from what followed two cuts of the history: one at this share of it, and
        one a step later. A plan that may change all of today's can do so again soon, so it takes
        later cuts, and follows recent sales more closely.
    launch_growth
        The coming launches' share of lines, as a multiple of the history's.
    newcomer_exponent
        Below 1, it flattens the differences predicted among SKUs that have not sold.
    replan_launch_boost, new_sku_ceiling
        In a limited replan, a factor on those SKUs' share, and the most that one of them may be
        expected to sell, as a share of the average seller.
    plan_days, replan_days
        How far ahead a plan and a limited replan look, for seasons, launches and ends.
    given_weight, given_weight_unsold
        The most weight that the catalog's forecast gets, for a bestseller and for an unsold SKU.
    season_prior_lines
        The pseudo-count that shrinks last year's seasonal index toward 1.
    regimes
        The number of paces of turnover that a plan is made for. At 1, it bets on the mean pace,
        as a limited replan always does.
    shrinkage, replan_shrinkage
        A SKU with c lines keeps a share c / (c + shrinkage) of them in a scenario. Stand-ins from
        its pool take the rest. A limited replan looks less far ahead, and so keeps more.
    folds
        Pools are learned on all but one of this many parts of the orders, and used on that one.
    clusters, dimensions, smoothing_steps
        The k of k-means, and the size and power iterations of the embedding that it clusters.
    least_information
        By how many nats learned pools must beat the categories on held-out pairs.
    strong_information, strong_shrinkage
        Pools that score more nats than `strong_information` are learned on all the orders, and
        use `strong_shrinkage`.
    fewest_pool_lines
        The SKUs of a pool with fewer lines join other pools.
    spill_ratio
        If a pool has over this many times the lines to redraw that its SKUs will sell, the excess
        lines draw their stand-ins from growing pools.
    trial_rounds
        The rounds that each start gets before the best two go on.
    fewest_rounds, most_rounds, line_budget
        A search has as many rounds as the budget of lines allows, between these two.
    lines_per_round
        A short history is drawn several times in a round, to reach this many lines.
    memory, late_memory
        The factor by which a round discounts the earlier scenarios, early and late in a search.
    moving_share
        The share of the SKUs that may move in one round.
    stiffness
        How strongly a DC's shadow price responds to its being over or under capacity.
    clear_win
        The search from today's plan is preferred, unless another beats it by this share of its
        saving.
    standard_errors
        A replan's moves are made only if their saving exceeds this many standard errors.
    quantity_shrinkage
        With finite stock, a SKU with c lines takes a share c / (c + this) of its quantities from
        its own past, and the rest from other SKUs'.
    demand_variance
        The variance of a bestseller's rate from one review to another, over its squared mean.
    unit_rounds, unit_moving_share
        The rounds of the search that divides the units, and its `moving_share`. A large
        assortment gets half as many rounds.
    integral_gain, proportional_gain, balance_moving_share
        The PI controller that meets a cap on workload, and `moving_share` while it runs.
    unit_integral_gain, unit_proportional_gain
        The same controller's gains with finite stock.
    """

    rarity_exponent: float = 0.85
    first_cut: float = 0.5
    replan_first_cut: float = 0.7
    cut_step: float = 0.15
    launch_growth: float = 1.5
    newcomer_exponent: float = 0.5
    replan_launch_boost: float = 1.4
    new_sku_ceiling: float = 0.6
    plan_days: float = 120
    replan_days: float = 45
    given_weight: float = 0.5
    given_weight_unsold: float = 0.75
    season_prior_lines: float = 3.0
    regimes: int = 3

    shrinkage: float = 20.0
    replan_shrinkage: float = 12.0
    folds: int = 3
    clusters: int = 24
    dimensions: int = 12
    smoothing_steps: int = 12
    least_information: float = 0.01
    strong_information: float = 1.0
    strong_shrinkage: float = 80.0
    fewest_pool_lines: int = 30
    spill_ratio: float = 2.5

    trial_rounds: int = 10
    fewest_rounds: int = 30
    most_rounds: int = 90
    line_budget: int = 25_000_000
    lines_per_round: int = 40_000
    memory: float = 0.85
    late_memory: float = 0.95
    moving_share: float = 0.7
    stiffness: float = 50.0
    clear_win: float = 0.05
    standard_errors: float = 2.0

    quantity_shrinkage: float = 2.0
    demand_variance: float = 0.6
    unit_rounds: int = 16
    unit_moving_share: float = 0.85

    integral_gain: float = 0.2
    proportional_gain: float = 4.0
    balance_moving_share: float = 0.2
    unit_integral_gain: float = 1.0
    unit_proportional_gain: float = 2.0

    def __post_init__(self) -> None:
        for each in fields(self):
            value = getattr(self, each.name)
            kind = numbers.Integral if each.type is int else numbers.Real
            most = 1 if each.name in SHARES else math.inf
            if not (isinstance(value, kind) and 0 < float(value) <= most and value < math.inf):
                wanted = "a whole number" if each.type is int else "a number"
                limit = " and at most 1" if most == 1 else ""
                raise InputError(f"`{each.name}` is {value!r}. Give {wanted} above 0{limit}.")


DEFAULTS = ForecastParameters()
