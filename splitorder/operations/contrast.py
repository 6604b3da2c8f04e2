"""A baseline and a new plan side by side, on past orders that neither has seen."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from splitorder._support import counted, some_of, warn
from splitorder.methods import allocate
from splitorder.model import Allocation, Cut, Orders, ShipmentCost, require_multi_sku
from splitorder.scoring import Evaluation, Interval, evaluate
from splitorder.scoring.unseen import TODAYS_PLAN, completed, unseen_by

from .promise import saving_unit, trial_cut
from .replanning import STAND_IN, Replan


@dataclass(frozen=True, eq=False)
class Backtest:
    """A baseline (`before`) and the method (`after`), on orders that neither has seen."""

    baseline: str
    history_orders: int
    before: Evaluation
    after: Evaluation

    @property
    def unit(self) -> str:
        """What `saving` counts."""
        return saving_unit(self.after.costs is not None)

    @property
    def saving(self) -> Interval:
        """The saving, with a paired 95% interval."""
        return self.after.interval(1000 * (self.before.losses - self.after.losses))

    @property
    def caution(self) -> str:
        """A sentence if the saving is not clearly above zero, or else ""."""
        _, low, high = self.saving
        if high < 0:
            return f"On these orders, {self.baseline} is clearly better."
        return "" if low > 0 else "These orders show no clear saving."

    def table(self) -> pd.DataFrame:
        """The two evaluations side by side, as text."""
        before, after = (each.summary()["Value"] for each in (self.before, self.after))
        rows = max(before, after, key=len).index.union(before.index.union(after.index), sort=False)
        return pd.DataFrame({"Today": before, "Proposed": after}, rows).fillna("–")


def run_backtest(replan: Replan, split: Cut) -> Backtest:
    """Score the method and a baseline on the orders after a cut, which neither has seen."""
    orders, network = replan.orders.without_forecast(), replan.network
    cut = len(orders.split(split)[0]) if len(orders) > 1 else len(orders)
    # Today's plan can be the baseline only for orders that came after it.
    unseen = None if network.current is None else replan.first_unseen
    if unseen is not None and cut < unseen:
        cut = trial_cut(orders, unseen) or unseen
    history, later = orders.take(slice(cut)), orders.take(slice(cut, None))
    require_multi_sku(history, "The orders before the split")
    require_multi_sku(later, "The orders after the split")
    if unseen is not None:
        name, today = TODAYS_PLAN, replan.today
    else:
        name, today = STAND_IN, allocate(history, network.plain(), "sales", replan.seed)
        network = network if network.current is None else network.replace(current=today)
    proposed = allocate(history, network, replan.method, replan.seed, **replan.method_options)
    before, after = (evaluate(plan, later, network.shipment_cost) for plan in (today, proposed))
    return Backtest(name, len(history), before, after)


def side_by_side(
    today: Allocation, plan: Allocation, orders: Orders, shipment_cost: ShipmentCost | None
) -> Backtest:
    """Score both on the same lines: those whose SKU the new plan has."""
    unseen = unseen_by({TODAYS_PLAN: today, "the new plan": plan}, orders)
    after = evaluate(plan, unseen, shipment_cost)
    known = unseen.over(unseen.catalog.take(np.flatnonzero(unseen.skus.isin(plan.skus))))
    if len(new := known.skus[known.sales > 0].difference(today.skus)):
        warn(
            f"Today's plan lacks {counted(len(new), 'SKU')}: {some_of(new, 3)}. To score it, "
            "they are put in its fullest DC."
        )
    before = evaluate(completed(today, known), known, shipment_cost)
    return Backtest(TODAYS_PLAN, len(orders) - len(unseen), before, after)
