"""Replans on real orders: their gain, their promises, their waves and their time.

    python benchmarks/replanning.py --online-retail online_retail.csv.gz [--save]

Everything runs with the defaults and the seed 0, through the functions that the commands call.
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from measuring import save, timed

import splitorder as so
from splitorder import datasets
from splitorder.studies.synthetic import generate

NETWORK = so.Network.equal(3, "70%")


def after_wave(today: so.Allocation, moves: pd.DataFrame, wave: int) -> so.Allocation:
    made, stocked = moves[moves["wave"] <= wave], today.stocked.copy()
    places = today.skus.get_indexer(made["sku"]), pd.Index(today.dcs).get_indexer(made["dc"])
    stocked[places] = made["action"] == "add"
    return replace(today, stocked=stocked)


def one_replan(name: str, history: so.Orders, later: so.Orders) -> Iterator[dict[str, Any]]:
    """5% of changes to a plan that was made from the same history."""

    def extra(plan: so.Allocation) -> float:
        return so.evaluate(plan, later).extra_shipments

    plain = min(timed(so.allocate, history, NETWORK)[0] for _ in range(2))
    for method in ("bestsellers", "greedy-seeds", "sales"):
        today = so.allocate(history, NETWORK, method)
        network = NETWORK.replace(current=today, max_changes="5%")
        result, shares = so.hand_over(history, network, split=None), []
        for wave in (1, 3, 6):
            limit = int(result.waves["additions"].loc[:wave].sum())
            made = so.allocate(history, network.replace(max_changes=limit))
            stopped = after_wave(today, result.moves, wave)
            shares.append((extra(today) - extra(stopped)) / (extra(today) - extra(made)))
        # For the time alone, an earlier date, so that the trial and the backtest run too.
        dated = network.replace(current_date=history.dates[len(history) * 3 // 4])
        yield {
            "Orders": name,
            "Today's plan": method,
            "Today": f"{extra(today):.3f}",
            "Replanned": f"{extra(result.plan):.3f}",
            "After waves 1, 3 and 6": ", ".join(f"{share:.0%}" for share in shares),
            "Time": f"{timed(so.hand_over, history, dated)[0] / plain:.1f}×",
        }


def replayed(name: str, orders: so.Orders, start: str, capacity: str) -> dict[str, Any]:
    until = pd.Timestamp(start) + pd.DateOffset(months=6)
    network = so.Network.equal(3, capacity)
    found = so.replay(orders, network, start, until=until, max_changes="2%").summary()
    return {
        "Orders": f"{name}, 3 × {capacity}, from {start}",
        "Kept": f"{found['kept']:.4f}",
        "Replanned": f"{found['replanned']:.4f}",
        "Afresh": f"{found['free']:.4f}",
        "Right sign": found["right_sign"],
        "In range": found["in_range"],
        "Error": f"{found['median_error']:.0%}",
        "Width": f"{found['median_width']:.2f}",
    }


def part_of(orders: so.Orders, skus: np.ndarray) -> so.Orders:
    orders = orders.over(orders.catalog.take(np.flatnonzero(skus)))
    return orders.take(np.flatnonzero(orders.sizes))


def replays(journey: so.Orders, retail: so.Orders) -> Iterator[dict[str, Any]]:
    sold = journey.split(datasets.COMPLETE_JOURNEY_SPLIT)[0].sales > 0
    yield replayed("Complete Journey", part_of(journey, sold), "2017-07-01", "70%")
    yield replayed("Online Retail", retail, "2011-05-01", "60%")
    some = (journey.catalog.category_codes() % 7 == 3) & (journey.sales > 0)
    yield replayed(
        "A seventh of Complete Journey's categories", part_of(journey, some), "2017-04-01", "50%"
    )
    half = np.arange(len(retail.skus)) % 2 == 1
    yield replayed("Half of Online Retail's SKUs", part_of(retail, half), "2011-06-01", "50%")
    shop = generate(20_000, 1_000, clustering=0.85, new_skus=0.25, drift=0.6, seed=77)
    year = np.datetime64("2017-01-01", "s") + (shop.dates - shop.dates[0]) * 26
    yield replayed("Synthetic", replace(shop, dates=year), "2017-06-01", "60%")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--online-retail", metavar="PATH", required=True, help="its file")
    parser.add_argument("--save", action="store_true", help="write the tables to results/")
    options = parser.parse_args()
    journey = datasets.complete_journey()
    retail = so.read_orders(options.online_retail, exclude="[!0-9]*", fold_case=True)
    replans = [
        *one_replan("Complete Journey", *journey.split(datasets.COMPLETE_JOURNEY_SPLIT)),
        *one_replan("Online Retail", *retail.split("2011-09-01")),
    ]
    for name, rows in (("replans", replans), ("replays", replays(journey, retail))):
        table = pd.DataFrame(rows)
        print(table.to_string(index=False), end="\n\n", flush=True)
        if options.save:
            save(table, name)


if __name__ == "__main__":
    main()
