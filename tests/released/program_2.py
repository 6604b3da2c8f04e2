"""A program written against commit 1735d8c. `program_2.txt` is what it printed there.

It uses what that commit added to the reference and the notebooks. Never edit it to pass.
"""

import contextlib
import dataclasses
import io
import json
import tempfile
import warnings
from pathlib import Path

import pandas as pd

import splitorder as so
from splitorder import comparison, datasets, descriptives, sweeps
from splitorder.case import Case
from splitorder.cli import main
from splitorder.methods import PAPER, RIVALS, refusals
from splitorder.methods.core.problem import Problem
from splitorder.methods.forecast.study import PARTS
from splitorder.methods.table import is_slow
from splitorder.operations.expansion import price_expansion
from splitorder.operations.handover import HandOver
from splitorder.operations.promise import Promise
from splitorder.operations.replaying import Replay
from splitorder.options import with_flags
from splitorder.publishing import briefing
from splitorder.publishing.display import Html, listed, say, show, together
from splitorder.reading import Network, Report, input_files, read_costs, read_rules
from splitorder.scoring.explanation import Explanation
from splitorder.scoring.intervals import clustered_by, clusters_of
from splitorder.studies.synthetic import generate

warnings.simplefilter("ignore", so.InputWarning)
saved = Path(__file__).parent / "format_2"
so.use_cache(False)
orders = so.read_orders(
    [saved / "orders.csv"],
    saved / "catalog.csv",
    order_column=["order_id", "date"],
    sku_column="sku",
    date_column="date",
    date_format="year-first",
    region_column="zone",
    sheet=None,
    encoding="utf-8",
    exclude=["S40"],
    fold_case=False,
    customer_column="buyer",
    drop=["tila=peruttu"],
    sku_separator=None,
)
report = orders.report
print(orders, orders.ids[0], orders.end, sorted(set(orders.regions)), clustered_by(orders))
print(isinstance(report, Report), report.files, report.columns, report.catalog_columns)
print(report.rows_read, report.rows_kept, report.left_out, report.not_found, report.notes)
print(list(orders.catalog.facts), list(orders.without_forecast().catalog.facts))
print(orders.catalog.names_of(["007"]), len(set(clusters_of(orders))))
print(so.read_catalog(saved / "catalog.csv", encoding="utf-8", sku_column="sku"))
fields = orders.matrix, orders.ids, orders.catalog, orders.dates, orders.regions, None, None
print(so.Orders(*fields), dataclasses.replace(orders, matrix=orders.matrix[:, ::-1]).take(slice(9)))
print(
    [file.name for file in input_files(saved / "costs.csv")], read_costs(saved / "costs.csv").shape
)
print(list(read_rules(pd.DataFrame({"sku": ["007"], "dc": "north", "rule": "forbid"}))))

today = so.read_plan(saved / "today.xlsx", encoding=None)
print(today, today.date, today.first_unseen(orders.dates), list(today.to_frame()))
print(so.Allocation(today.skus, today.dcs, today.stocked, {}, today.date) == today)
stock = pd.DataFrame({"sku": [*"AABB"], "warehouse": [*"nsns"], "on hand": [4, 0, 1, 2]})
print(so.read_plan(stock).to_dict())

history, later = orders.split("2000-02-14")
plain = so.Network({"north": 26, "南": "60%"})
for name in (*PAPER, *RIVALS):
    result = so.evaluate(so.allocate(history, plain, name, seed=1), later, saved / "costs.csv")
    print(name, result.total_cost, round(result.interval(result.losses).mean, 6))
network = Network(
    plain.capacities,
    current=saved / "today.xlsx",
    current_date="2000-02-14",
    max_changes="20%",
    shipment_cost=saved / "costs.csv",
    max_workload={"north": "95%"},
    count_single_skus=True,
)
print(Network is so.Network, network.max_changes, network.workload_caps(), network.current.date)
problem = Problem.of(history, network)
print(len(refusals("sales", problem)), is_slow("sales", problem), "backtest" in PARTS)
print(isinstance(so.explain(today, later, later.ids[0], {"north": 5, "南": 6}), Explanation))

handed = so.hand_over(orders, network, "forecast", 0, None, horizon=45, move_cost=0.1)
print(isinstance(handed, HandOver), isinstance(handed.promise, Promise), handed.promise.in_money)
print(so.violations(handed.plan, orders, network), handed.promise.horizon)
print({"wave", "action", "sku", "name", "dc", "saving", "reason"} <= set(handed.moves))
print({"additions", "removals", "required", "saving", "total", "cost"} <= set(handed.waves))
print({"mean", "low", "high"} <= set(handed.promise.to_dict()), len(handed.by_region()))
print(list(handed.by_dc().index), isinstance(briefing.verdict(handed, network), Html))
replayed = so.replay(orders, plain, "2000-02-14", every="2 weeks", until="2000-03-13")
print(isinstance(replayed, Replay), callable(price_expansion))
print(isinstance(comparison.hindsight(history, later, plain), so.Evaluation))
print(datasets.sold_before(orders, "2000-01-10"), generate(60, 20, days=30, seasons=0.5))
print(descriptives.table_2({"All": orders}).round(3), callable(sweeps.ageing))
print(with_flags("`sheet='*'`"), together(say(listed("ab")), show(pd.Series({"a": 1}))))

case = Case(saved / "settings.yml")
print(case.orders, case.whole, len(case.reports), case.terms, case.read_plan(saved / "plan.xlsx"))


def figures(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(out.getvalue())


settings = "--config", saved / "settings.yml"
described = figures("describe", *settings)
print([described[key] for key in ("orders", "lines", "rows_read", "columns", "left_out")])
print(figures("evaluate", saved / "plan.xlsx", *settings)["total_cost"])
with tempfile.TemporaryDirectory() as folder:
    handed.save(Path(folder, "plan.xlsx"))
    handed.save_moves(Path(folder, "moves.csv"))
    print(so.read_plan(Path(folder, "plan.xlsx")).date == orders.end)
    print(set(pd.read_csv(saved / "moves.csv")) <= set(pd.read_csv(Path(folder, "moves.csv"))))
