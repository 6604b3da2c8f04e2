"""How often `forecast` loses to the best simple method, over many periods of small real shops.

    python benchmarks/other_cuts.py --data FOLDER [--save]

Each shop gives several windows of its orders, and each window is cut in half. The assortment is
either the shop's whole list, in which some SKUs have ended and others come only after the window,
or the SKUs sold before the cut. Networks and ratios are those of small_shops.py, with seed 0.
A shop's last row is the simple method with the best mean there, held to the same test.
"""

import argparse
import itertools
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from measuring import save
from small_shops import ALLOWANCE, NETWORKS, SIMPLE

import splitorder as so

WINDOWS = (0, 0.5), (0.25, 0.75), (0.5, 1), (0, 0.8)
# The ratio above which a case is lost, and the paired standard errors that rule out chance.
LOSS, STANDARD_ERRORS = 1.25, 2
VARIANTS = {"forecast": so.ForecastParameters(), "one regime": so.ForecastParameters(regimes=1)}


def only(orders: so.Orders, skus: np.ndarray) -> so.Orders:
    orders = orders.over(orders.catalog.take(np.flatnonzero(skus)))
    return orders.take(np.flatnonzero(orders.sizes))


def shops(data: Path) -> dict[str, so.Orders]:
    retail = so.read_orders(data / "online_retail.csv.gz", exclude="[!0-9]*", fold_case=True)
    return {
        "Merchandise": so.read_orders(data / "merchandise.csv.gz"),
        "Toys": so.read_orders(data / "toys.csv.gz"),
        "Grocery till": so.read_orders(data / "grocery_till.csv.gz"),
        "A seventh of Online Retail": only(retail, np.arange(len(retail.skus)) % 7 == 0),
    }


def periods(orders: so.Orders) -> Iterator[tuple[so.Orders, so.Orders]]:
    for first, last in WINDOWS:
        window = orders.take(slice(int(first * len(orders)), int(last * len(orders))))
        history, later = window.split()
        yield history, later
        yield only(history, history.sales > 0), only(later, history.sales > 0)


def against_the_best(history: so.Orders, later: so.Orders, network: so.Network) -> pd.DataFrame:
    """Each method's ratio to the best simple one, and whether it trails by more than chance."""
    plans = {name: so.allocate(history, network, name) for name in SIMPLE}
    plans |= {name: so.allocate(history, network, parameters=p) for name, p in VARIANTS.items()}
    shipments = {name: so.evaluate(plan, later).shipments for name, plan in plans.items()}
    extra = pd.DataFrame(shipments, dtype=float) - 1
    best = extra[extra[SIMPLE].mean().idxmin()]
    behind = extra.sub(best, axis=0)
    ratio = (extra.mean() + ALLOWANCE) / (best.mean() + ALLOWANCE)
    return pd.DataFrame({"ratio": ratio, "is_sure": behind.mean() > STANDARD_ERRORS * behind.sem()})


def rows(data: Path) -> Iterator[dict[str, Any]]:
    for shop, orders in shops(data).items():
        cases = itertools.product(periods(orders), NETWORKS)
        found = pd.concat(against_the_best(*two, so.Network.equal(*shape)) for two, shape in cases)
        means = np.exp(np.log(found["ratio"]).groupby(level=0).mean())
        for method in (*VARIANTS, means[SIMPLE].idxmin()):
            each = found.loc[method]
            lost = each[each["ratio"] > LOSS]
            yield {
                "Shop": shop,
                "Method": method,
                "Cases": len(each),
                "Geometric mean": round(means[method], 3),
                "Losses": len(lost),
                "Beyond chance": lost["is_sure"].sum(),
                "Worst": round(each["ratio"].max(), 3),
            }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", metavar="FOLDER", required=True, help="the public data sets")
    parser.add_argument("--save", action="store_true", help="write results/other_cuts.csv")
    options = parser.parse_args()
    warnings.simplefilter("ignore", so.InputWarning)  # Some shops have no categories.
    table = pd.DataFrame(rows(Path(options.data)))
    print(table.to_string(index=False))
    if options.save:
        save(table, "other_cuts")


if __name__ == "__main__":
    main()
