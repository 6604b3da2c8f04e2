"""The evidence for a saving: today's plan and the method, on orders after a cut."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pandas as pd

from splitorder.methods import AnyMethod, allocate
from splitorder.model.orders import Orders, require_multi_sku
from splitorder.reading.network import Network
from splitorder.scoring.evaluation import Evaluation, evaluate
from splitorder.studies.comparison import Interval, completed, interval


@dataclass(frozen=True, eq=False)
class Backtest:
    """Today's plan (`before`) and the method (`after`) on orders that the method has not seen."""

    baseline: str
    history_orders: int
    before: Evaluation
    after: Evaluation

    @property
    def unit(self) -> str:
        """What `saving` counts."""
        if self.after.costs is None:
            return "shipments per 1,000 multi-SKU orders"
        return "money per 1,000 orders"

    @property
    def saving(self) -> Interval:
        """The saving, with a paired 95% interval."""
        return interval(1000 * (self.before.losses - self.after.losses))

    @property
    def caution(self) -> str:
        """A sentence if the saving is not clearly above zero, or else ""."""
        _, low, high = self.saving
        if high < 0:
            return f"On these orders, {self.baseline} is clearly better."
        return "" if low > 0 else "These orders show no clear saving."

    def table(self) -> pd.DataFrame:
        """The two evaluations side by side, as text."""
        columns = {
            "Today": self.before.summary()["Value"],
            "Proposed": self.after.summary()["Value"],
        }
        return pd.DataFrame(columns)


def run_backtest(
    history: Orders,
    later: Orders,
    network: Network,
    method: AnyMethod,
    seed: int,
    options: dict[str, Any],
) -> Backtest:
    require_multi_sku(history, "The orders before the split")
    require_multi_sku(later, "The orders after the split")
    if network.current is None:
        name, today = "a plan by sales rank", allocate(history, network.plain(), "sales", seed)
    else:
        name, today = "today's plan", completed(network.current, history, network)
    proposed = allocate(history, network, method, seed, **options)
    before, after = (evaluate(plan, later, network.shipment_cost) for plan in (today, proposed))
    return Backtest(name, len(history), before, after)
