"""The network as users give it: its rules, plan and costs may be files."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeAlias, cast

import pandas as pd

from splitorder._support import InputError
from splitorder.model import Allocation, Amount, BaseNetwork, Date
from splitorder.model.network import change_limit, named_capacities, workload_limit
from splitorder.model.orders import required_moment

from .side_tables import read_costs, read_plan, read_rules
from .tables import Source

ShipmentCost: TypeAlias = float | Mapping[str, float] | Source


class Network(BaseNetwork):
    """DCs by name, each with a capacity.

    Parameters
    ----------
    capacities
        For each DC, a count of SKUs, or a share of the assortment such as "70%" (rounded down).
        If the catalog has volumes, a volume, or a share of the total volume.
    rules
        A file or DataFrame with `sku` or `category`, `dc`, and `rule` (require or forbid).
    current
        Today's plan: an `Allocation`, a file or a DataFrame.
    max_changes
        The most placements to add to today's plan: a count, or a share of its placements.
    shipment_cost
        One number, a number for each DC, or a file or DataFrame with `dc`, `cost` and
        optionally `region`.
    max_workload
        The largest share of the shipments that one DC may send, such as 0.4 or "40%". A mapping
        gives some DCs a cap each, by name.
    count_single_skus
        Whether that share counts the parcels of single-SKU orders too.
    current_date
        When today's plan was made: it has seen no order from this date on. A plan from `allocate`,
        or from a workbook, has its own. With no date, it is taken to have seen every order.
    """

    def __init__(
        self,
        capacities: Mapping[str, Amount],
        *,
        rules: Source | None = None,
        current: Allocation | Source | None = None,
        max_changes: Amount | None = None,
        shipment_cost: ShipmentCost | None = None,
        max_workload: Amount | Mapping[str, Amount] | None = None,
        count_single_skus: bool = False,
        current_date: Date | None = None,
    ) -> None:
        today = current if isinstance(current, Allocation | None) else read_plan(current)
        if current_date is not None:
            if today is None:
                raise InputError("`current_date` needs today's plan. Give it with `current`.")
            today = replace(today, date=required_moment(current_date, "current_date"))
        named = named_capacities(capacities)
        caps = None if max_workload is None else workload_limit(max_workload, tuple(named))
        super().__init__(
            named,
            rules=None if rules is None else read_rules(rules),
            current=today,
            max_changes=None if max_changes is None else change_limit(max_changes, today),
            shipment_cost=read_shipment_cost(shipment_cost),
            max_workload=caps,
            count_single_skus=bool(count_single_skus),
        )


def read_shipment_cost(cost: ShipmentCost | None) -> float | pd.DataFrame | None:
    """Bring any form of shipment cost to one number, or to a table of dc, region and cost."""
    if cost is None:
        return None
    if isinstance(cost, Mapping):
        return read_costs(pd.DataFrame({"dc": list(cost), "cost": list(cost.values())}))
    try:
        number = float(cost)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return read_costs(cast(Source, cost))
    if not 0 < number < math.inf:
        raise InputError(f"`shipment_cost` is {cost}. Give a number above zero, or a table.")
    return number
