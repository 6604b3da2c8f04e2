"""Improve a plan against scenarios of later orders, round by round."""

from collections.abc import Sequence
from functools import cached_property
from itertools import cycle

import numpy as np

from splitorder._support.parallel import check_interrupt
from splitorder.demand import DemandModel, draw_baskets, draw_scenario
from splitorder.methods.core import Problem, find_homes, unavoidable_changes
from splitorder.methods.core.loops import admit
from splitorder.model import Array, from_masks, to_masks
from splitorder.parameters import ForecastParameters
from splitorder.scoring import Baskets, order_costs

from .line_costs import line_penalties
from .marginal_costs import accumulate, empty_marginal_costs, savings_table
from .shadow_prices import Relaxation, move_skus

# The lines in the fixed scenarios on which plans are compared.
SAMPLE_LINES = 300_000
# The most scenarios that one round draws.
MOST_DRAWS = 20
# For the first shadow price, a copy is credited with this many shipments for each of its lines.
PRIOR_SAVING = 0.02
# The most that the prices' additive step may be, as a share of the median SKU's lines per slot.
STEP_SHARE = 0.3


class Planner:
    """The state of one search. `improve` runs rounds, and `feasible_plan` gives the result.

    Attributes
    ----------
    regimes, lines
        The demand model of each regime, and each SKU's expected lines over all of them.
    masks
        Each SKU's DCs. They keep the rules, but may exceed the capacities and the change limit.
    marginal_costs
        The running estimate of what each set of DCs costs each SKU.
    relaxation
        The limits, and their shadow prices.
    memory
        The factor by which each round discounts the scenarios of earlier rounds.
    multipliers
        The charge for a shipment from each DC. It is 0 unless `balance` sets it.
    """

    def __init__(
        self,
        problem: Problem,
        regimes: Sequence[DemandModel],
        start: Array,
        seed: int,
        parameters: ForecastParameters,
    ) -> None:
        self.problem, self.regimes, self.parameters = problem, regimes, parameters
        self.lines = np.mean([each.lines for each in regimes], axis=0)
        self.order_count, self.line_count = len(regimes[0].zones), len(regimes[0].skus)
        self._turns = cycle(enumerate(regimes))
        self.rng = np.random.default_rng(seed)
        self.dc_count = len(problem.capacity)
        stocked = start & problem.allowed | problem.required
        homeless = np.flatnonzero(~stocked.any(axis=1))
        chances = self.rng.random((len(homeless), self.dc_count)) * (problem.capacity + 1e-9)
        stocked[homeless, (chances * problem.allowed[homeless]).argmax(axis=1)] = True
        self.masks = to_masks(stocked)
        self.memory = parameters.memory
        self.weights = problem.tariff.weights
        self.multipliers = np.zeros(self.dc_count)
        self._estimate_costs_afresh()
        self.restart(problem, stocked)

    def restart(self, problem: Problem, stocked: Array) -> None:
        """Continue from this plan under new limits. Keep the marginal costs, but not the prices."""
        self.problem, self.masks = problem, to_masks(stocked)
        self.relaxation = self._relax(stocked)
        self.movable = to_masks(problem.allowed) != self.relaxation.required

    def improve(self, rounds: int, share: float | None = None) -> None:
        """Run this many rounds, in each of which a random `share` of the SKUs may move."""
        share = share or self.parameters.moving_share
        for _ in range(rounds):
            check_interrupt()
            # Only some SKUs move, because each assumes that the others stay where they are.
            # Shuffling blocks of adjacent SKUs, instead of single SKUs, avoids cache misses.
            count = len(self.masks)
            run = count // 4096 + 1
            turns = (self.rng.permutation(-(-count // run))[:, None] * run + np.arange(run)).ravel()
            movers = turns[(turns < count) & (self.rng.random(len(turns)) < share)]
            movers = movers[self.movable[movers]]
            move_skus(self.relaxation, self.marginal_costs, self.masks, movers)
            self.update_costs()

    def jump_to(self, stocked: Array) -> None:
        """Continue from another plan. Keep the shadow prices, and estimate the costs afresh."""
        problem = self.problem
        self.masks = to_masks(stocked)
        used = problem.capacity - problem.room(stocked)
        self.relaxation.used[:] = np.append(used, problem.changes(stocked))
        self._estimate_costs_afresh()

    def _estimate_costs_afresh(self) -> None:
        self.marginal_costs = empty_marginal_costs(self.regimes, self.dc_count)
        self.update_costs(len(self.regimes))

    def update_costs(self, fewest_draws: int = 1) -> None:
        """Average new scenarios into the marginal costs, so that no single draw is overfitted."""
        draws = min(-(-self.parameters.lines_per_round // self.line_count), MOST_DRAWS)
        self.marginal_costs.amounts[:] *= self.memory
        self.marginal_costs.line_counts[:] *= self.memory
        for salt in self.rng.integers(2**62, size=max(draws, fewest_draws)).tolist():
            regime, demand = next(self._turns)
            lines = demand.starts, demand.zones, draw_scenario(demand, salt, self.masks)
            sets, amounts = line_penalties(*lines, self.weights, self.multipliers, salt)
            accumulate(self.marginal_costs, regime, demand, sets, amounts, salt)

    def feasible_plan(self) -> Array:
        """Repair the present plan into one that keeps the capacities and the change limit.

        Each SKU first gets one DC. Copies are then added greedily, by their saving over their
        charge: first those that the SKUs chose, and then any others that fit.
        """
        problem, prices = self.problem, self.relaxation.prices
        wanted = from_masks(self.masks, self.dc_count)
        charges = problem.sizes[:, None] * (prices[:-1] + 1e-3 * self.relaxation.additive_step)
        change_costs = self.relaxation.change_costs[:, None]
        charges += (prices[-1] + change_costs) * ~problem.current
        stocked = find_homes(problem, wanted, self.lines / problem.sizes)
        for options in (wanted, problem.allowed):
            masks = self.masks if options is wanted else to_masks(stocked)
            savings = savings_table(self.marginal_costs, masks, self.dc_count)
            # A placement with no estimated saving is made only if it does not count as a change.
            harmless = (savings == 0) & (problem.current | ~problem.current.any())
            repays = savings > change_costs * ~problem.current
            places = np.flatnonzero(options & ~stocked & (repays | harmless))
            value = (savings + 1e-9 * self.lines[:, None]) / charges
            places = places[np.argsort(-value.ravel()[places], kind="stable")]
            spare = self.spare_changes(stocked)
            admit(places, problem.sizes, problem.current, stocked, problem.room(stocked), spare)
        return stocked

    def spare_changes(self, stocked: Array) -> float:
        return float(min(self.problem.max_changes, stocked.size) - self.problem.changes(stocked))

    @cached_property
    def scenarios(self) -> Baskets:
        """Fixed scenarios to compare plans on."""
        draws = min(-(-SAMPLE_LINES // self.line_count), 10 * MOST_DRAWS)
        draws += -draws % len(self.regimes)  # As many for each regime.
        return draw_baskets(self.regimes, range(0, draws * self.line_count, self.line_count))

    def expected_cost(self, stocked: Array) -> float:
        """The objective: an order's mean cost on the fixed scenarios, plus the changes' cost."""
        shipping = order_costs(self.scenarios, stocked, self.problem.tariff).mean()
        return float(shipping + self.problem.cost_of_changes(stocked))

    def _relax(self, stocked: Array) -> Relaxation:
        """Set up the relaxed problem, with a first estimate of each shadow price."""
        problem, sizes = self.problem, self.problem.sizes
        savings = savings_table(self.marginal_costs, self.masks, self.dc_count)
        # As in a knapsack, a slot's price is the saving of the best copy that does not fit.
        value = (savings + PRIOR_SAVING * self.lines[:, None]) / sizes[:, None]
        copies = np.sort(value, axis=1)[:, :-1]
        spare_slots = (problem.capacity.sum() - sizes.sum()) / sizes.mean()
        price = _nth_largest(copies, spare_slots)
        slow = float(np.median(self.lines / sizes))
        additive_step = min(price, STEP_SHARE * slow)

        change_limit, change_stiffness = 0.0, 0.0
        change_price = 1e-3 * additive_step * sizes.mean() if problem.current.any() else 0.0
        if np.isfinite(problem.max_changes):
            free_changes = problem.max_changes - unavoidable_changes(problem)
            change_limit, change_stiffness = problem.max_changes, 10 / (free_changes + 30)
            change_price += _nth_largest(np.abs(savings) * ~stocked, free_changes)
        stiffness = 1 / (problem.capacity / self.parameters.stiffness + 3 * sizes.mean())
        change_costs = problem.change_cost * self.order_count / problem.tariff.prices.mean()
        return Relaxation(
            sizes=sizes,
            required=to_masks(problem.required),
            allowed=to_masks(problem.allowed & (sizes[:, None] <= problem.room(problem.required))),
            current=to_masks(problem.current),
            limits=np.append(problem.capacity, change_limit),
            stiffness=np.append(stiffness, change_stiffness),
            additive_step=additive_step,
            used=np.append(problem.capacity - problem.room(stocked), problem.changes(stocked)),
            prices=np.append(np.full(self.dc_count, price), change_price),
            change_costs=np.zeros(len(sizes)) + change_costs,
        )


def _nth_largest(values: Array, rank: float) -> float:
    at = min(max(int(rank), 0), values.size - 1)
    return float(-np.partition(-values.ravel(), at)[at])
