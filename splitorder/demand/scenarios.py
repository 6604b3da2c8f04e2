"""Scenarios of later orders: past orders serve as templates, and rare SKUs get stand-ins."""

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
from scipy import sparse

from splitorder._support.compiled import compiled, inlined
from splitorder.model import Array, Orders
from splitorder.parameters import DEFAULTS, ForecastParameters
from splitorder.scoring import Baskets

MOST_TEMPLATE_LINES = 6_000_000
# Every seventh line goes into the sample that serves SKUs whose own pool is too small.
POOL_STRIDE = 7
BLOCK = 1024


class DemandModel(NamedTuple):
    """The templates, and how each of their lines is redrawn. `fit_demand` gives the formulas.

    Attributes
    ----------
    starts, skus, zones
        The templates: each order's first line, each line's SKU, and each order's cost zone.
    keep
        For each line, the chance that it keeps its SKU.
    line_pools, line_segments
        For each line, its pool, and the segment of `stand_ins` from which it draws otherwise. That
        is its pool's segment, or the last one if its pool has too many lines to redraw.
    pool
        Each SKU's pool in each fold. One past the last pool means that its own is too small.
    pool_starts, stand_ins
        A sampling table with a segment for each pool, in which a SKU recurs in proportion to its
        chance of being drawn.
    lines
        Each SKU's expected lines in a scenario.
    own_weight
        Each SKU's shrinkage weight: the share of its future lines that should resemble its own
        past lines, and not its pool's.
    line_weights
        The template lines behind each SKU, then each pool, and last the sample of all lines.
    """

    starts: Array
    skus: Array
    zones: Array
    keep: Array
    line_pools: Array
    line_segments: Array
    pool: Array
    pool_starts: Array
    stand_ins: Array
    lines: Array
    own_weight: Array
    line_weights: Array


def template_rows(orders: Orders, rows: Array) -> Array:
    """The latest of these rows, as many as the scenarios can afford."""
    return rows[np.cumsum(orders.sizes[rows][::-1])[::-1] <= MOST_TEMPLATE_LINES]


def fit_demand(
    templates: sparse.csr_array,
    zones: Array,
    rates: Array,
    groups: Array,
    shrinkage: float,
    parameters: ForecastParameters = DEFAULTS,
) -> DemandModel:
    """Build the demand model from past orders, forecast rates and pools.

    For a SKU with c past lines, and `lines` = its rate × all the template lines,

        own_weight = c / (c + shrinkage), reduced by up to 10% so that even bestsellers vary,
        keep = min(own_weight, lines / c).

    A line that is not kept draws a stand-in from its pool, in proportion to each member's unmet
    demand, lines − keep × c.

    Parameters
    ----------
    templates, zones
        The past orders, and each one's cost zone.
    rates
        Each SKU's forecast share of the lines.
    groups
        Each SKU's group, with a row for each fold. Order i is in fold i modulo their number.
    shrinkage
        The number of past lines at which a SKU and its pool weigh about the same.
    """
    groups = np.atleast_2d(groups)
    folds, sku_count = groups.shape
    skus, rng = templates.indices, np.random.default_rng(0)
    count = np.bincount(skus, minlength=sku_count)
    lines = rates * templates.nnz
    own_weight = count / (count + shrinkage + 1e-9) * (1 - np.clip(shrinkage / 200, 0.001, 0.1))
    keep = np.minimum(own_weight, lines / np.maximum(count, 1))
    fold_of_line = np.repeat(np.arange(len(zones)) % folds, np.diff(templates.indptr))
    member_of_line = fold_of_line * sku_count + skus
    member_lines = np.bincount(member_of_line, minlength=groups.size)
    group = (groups + np.arange(folds)[:, None] * (groups.max() + 1)).ravel()

    # Groups become pools. The SKUs of a group with too few lines join other pools at random.
    group_lines = np.bincount(group, member_lines)
    orphan = group_lines[group] < min(parameters.fewest_pool_lines, group_lines.max())
    pool = np.empty(len(group), np.int64)
    pool[~orphan] = np.unique(group[~orphan], return_inverse=True)[1]
    hosts = np.repeat(pool[~orphan], member_lines[~orphan])
    pool[orphan] = rng.choice(hosts, orphan.sum())

    unmet = np.tile(lines - keep * count + 1e-9, folds)
    pool_lines = np.bincount(pool, member_lines * np.tile(1 - keep, folds))
    # A pool that is fading, as after its season, has far more lines to redraw than its SKUs will
    # sell. The excess goes to the SKUs of growing pools, through one more segment of stand-ins.
    supply = (pool_lines + 1e-9) / (np.bincount(pool, unmet) / folds)
    short = (unmet * np.maximum(1 - supply, 1e-9)[pool]).reshape(folds, -1).sum(axis=0)
    line_pools = pool.astype(np.int32)[member_of_line]
    spills = rng.random(len(skus)) * supply[line_pools] > parameters.spill_ratio
    segment = np.append(pool, np.full(sku_count, len(supply)))
    pool_starts, stand_ins = _sampling_table(segment, np.append(unmet, short))
    return DemandModel(
        starts=templates.indptr,
        skus=skus,
        zones=zones,
        keep=keep.astype(np.float32)[skus],
        line_pools=line_pools,
        line_segments=np.where(spills, np.int32(len(supply)), line_pools),
        pool=np.where(orphan, len(supply), pool).reshape(folds, -1).T.copy(),
        pool_starts=pool_starts,
        stand_ins=stand_ins % sku_count,
        lines=lines,
        own_weight=own_weight,
        line_weights=np.concatenate([count, pool_lines, [len(skus[::POOL_STRIDE])]]),
    )


def _sampling_table(segment: Array, weights: Array) -> tuple[Array, Array]:
    """Each segment's start, and a list in which members recur in proportion to their weight."""
    slots = 4 * np.bincount(segment) + 256
    members = np.argsort(segment, kind="stable")
    edges = np.cumsum((weights * (slots / np.bincount(segment, weights))[segment])[members])
    repeats = np.diff(np.rint(edges), prepend=0).astype(np.int64)
    return np.append(0, np.cumsum(slots)), np.repeat(members, repeats)


@inlined
def uniform(salt: int, number: int) -> float:
    """A number in [0, 1) that depends on its arguments alone (the SplitMix64 mixer)."""
    bits = (np.uint64(salt) + np.uint64(number)) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


def draw_scenario(demand: DemandModel, salt: int, labels: Array | None = None) -> Array:
    """A SKU for each line of the templates, or that SKU's entry in `labels`."""
    if labels is None:
        labels = np.arange(len(demand.pool), dtype=np.int32)
    drawn = np.empty(len(demand.skus), np.int32)
    _draw(demand, salt, np.concatenate([labels.take(demand.stand_ins), labels]), drawn)
    return drawn


def draw_baskets(regimes: Sequence[DemandModel], salts: Sequence[int]) -> Baskets:
    """A scenario for each salt, end to end. The regimes share their templates, and take turns."""
    demand = regimes[0]
    starts = np.cumsum(np.append(0, np.tile(np.diff(demand.starts), len(salts))), dtype=np.int32)
    skus = np.concatenate(list(map(draw_scenario, cycle(regimes), salts)))
    return starts, skus, np.tile(demand.zones, len(salts))


@compiled
def _draw(demand: DemandModel, salt: int, choices: Array, drawn: Array) -> None:
    """`choices` lists the stand-ins and then every SKU.

    The look-ups have loops of their own, so that the arithmetic between them is vectorized.
    """
    pool_starts, first_own = demand.pool_starts, len(demand.stand_ins)
    starts, sizes = np.empty(BLOCK, np.int64), np.empty(BLOCK, np.int64)
    for low in range(0, len(drawn), BLOCK):
        block = slice(low, low + BLOCK)
        skus, keep, pools = demand.skus[block], demand.keep[block], demand.line_segments[block]
        out = drawn[block]
        for at in range(len(out)):
            starts[at] = pool_starts[np.uint32(pools[at])]
            sizes[at] = pool_starts[np.uint32(pools[at] + 1)] - starts[at]
        for at in range(len(out)):
            # One number serves twice: its first digits say whether to keep, the rest whom to pick.
            number = uniform(salt, low + at) * 65536
            stand_in = starts[at] + int((number - int(number)) * sizes[at])
            own = first_own + skus[at]
            out[at] = own if number < keep[at] * 65536 else stand_in
        for at in range(len(out)):
            out[at] = choices[np.uint32(out[at])]
