"""The commands. Each returns its figures for `--json`, and its text."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from splitorder import methods
from splitorder._support.errors import InputError, warn
from splitorder._support.files import is_stream, refuse_to_overwrite, write_csv
from splitorder._support.tables import as_text
from splitorder._support.wording import counted
from splitorder.case import Case
from splitorder.case.settings import named_paths
from splitorder.operations import handover
from splitorder.options import OPTIONS, with_flags
from splitorder.publishing.build import build
from splitorder.publishing.contest import score_contest, set_contest
from splitorder.publishing.students import write_student_notebooks
from splitorder.scoring import evaluation, explanation
from splitorder.scoring.validation import violations
from splitorder.studies import comparison, descriptives

from .reference import command_reference

Answer = tuple[dict[str, Any], str]


def book(config: str | None, no_cache: bool, **options: Any) -> Answer:
    case = Case(config, **options)
    front_page = build(
        case,
        Path(case.settings.get("out", "splitorder-book")),
        command_reference(),
        reuse=not no_cache,
    )
    return {"index": str(front_page)}, f"Built the book. Open {front_page}"


def describe(config: str | None, **options: Any) -> Answer:
    case = _case(config, options)
    periods = {"All orders": case.orders}
    if {"split", "later"} & set(case.settings):
        periods = dict(zip(("History", "Later"), case.orders.split(case.split), strict=True))
    counts = descriptives.counts(case.orders)
    tables = descriptives.table_1(periods), descriptives.table_2(periods)
    if not counts["multi_sku_orders"]:
        warn("No order has two SKUs or more, so nothing can split. Check --order-column.")
    reports = [replace(each, notes=list(map(with_flags, each.notes))) for each in case.reports]
    figures = counts | reports[0].to_dict()
    figures |= {"table_1": tables[0].to_dict(), "table_2": tables[1].to_dict()}
    if "later" in case.settings:
        figures["later"] = reports[1].to_dict()
    parts = []
    for report in reports:
        columns = ", ".join(f"{role} = {header!r}" for role, header in report.columns.items())
        parts.append(f"Read {', '.join(report.files)}\nColumns: {columns or 'none (baskets)'}")
        parts += [_printed(report.to_frame()), *report.notes]
    parts.append(_printed(pd.Series(counts, name="count").rename(lambda n: n.replace("_", " "))))
    for title, table in zip(("SKUs per multi-SKU order", "Neighbors per SKU"), tables, strict=True):
        parts.append(f"{title}\n{_printed(table, ',.8g', 2)}")
    return figures, "\n\n".join(parts)


def compare(config: str | None, **options: Any) -> Answer:
    case = _case(config, options)
    chosen = case.method.split(",") if "method" in case.settings else None
    network, (history, later) = case.network, case.periods
    trials = comparison.trials(history, later, network, chosen, case.seed, **case.options)
    table = trials.table()
    text = as_text(table, comparison.formats(table))
    first = text.columns.get_level_values(0).str.startswith(("Shipments", "Against", "Cost"))
    lead = (
        f"Planned on {counted(len(history), 'order')} and scored on the next {len(later):,}, of "
        f"which {(later.sizes > 1).sum():,} are multi-SKU. Network: {network}."
    )
    blocks = text.loc[:, first].to_string(), text.loc[:, ~first].to_string()
    return trials.to_dict(), "\n\n".join([lead, *blocks])


def allocate(config: str | None, **options: Any) -> Answer:
    case = _case(config, options)
    out = _output(case, "out", config)
    if out is None or not (out.lower().endswith((".csv", ".xlsx")) or is_stream(out)):
        raise InputError("Name the plan's file with --out PLAN.csv or --out PLAN.xlsx.")
    network = case.network
    if "capacity" not in case.settings:
        warn(f"No --capacity was given, so the network is taken to be {case.network_in_words}.")
    job = case.orders, network, case.method, case.seed
    figures: dict[str, Any] = {}
    lines = []
    if out.lower().endswith(".xlsx"):
        result = handover.hand_over(*job, case.split, **case.options)
        result.notes[:] = map(with_flags, result.notes)
        result.save(out)
        plan, figures = result.plan, result.to_dict()
        if (test := result.backtest) is not None:
            mean, low, high = test.saving
            lines.append(f"Saving, in {test.unit}: {mean:,.1f} ({low:,.1f} to {high:,.1f} at 95%).")
        lines += result.notes
    else:
        for note in handover.current_plan_notes(case.orders, network):
            warn(note)
        plan = methods.allocate(*job, **case.options)
        plan.save(out)
    held = dict(zip(plan.dcs, plan.stocked.sum(axis=0).tolist(), strict=True))
    figures |= {"out": out, "skus": len(plan.skus), "skus_by_dc": held, **plan.details}
    if network.current is not None:
        today = network.current.stocked_over(plan.skus, plan.dcs)
        figures["changes"] = int((plan.stocked & ~today).sum())
        lines.insert(0, f"It adds {counted(figures['changes'], 'placement')} to today's plan.")
    if "status" in plan.details:
        lines.insert(0, "Status: {status}, with a gap of {gap:.2%}.".format(**plan.details))
    placed = ", ".join(f"{count:,} in {dc}" for dc, count in held.items())
    lead = f"Wrote {out}: {counted(len(plan.skus), 'SKU')} placed by {case.method}, {placed}."
    return figures, "\n".join([lead, *lines])


def evaluate(plan: str, config: str | None, **options: Any) -> Answer:
    case = _case(config, options)
    out = _output(case, "orders_out", config, plan)
    orders = case.orders
    if {"split", "later"} & set(case.settings):
        orders = orders.split(case.split)[1]
    allocation = case.read_plan(plan)
    result = evaluation.evaluate(allocation, orders, case.settings.get("shipment_cost"))
    figures, lines = result.to_dict(), [repr(result)]
    if any(OPTIONS[name].group == "network" for name in case.settings):
        network = case.network_for(allocation, "100%")
        figures["violations"] = violations(allocation, orders, network)
        lines += figures["violations"] or ["The plan keeps every limit given."]
    if out is not None:
        write_csv(result.to_frame(), out)
    return figures, "\n".join(lines)


def explain(plan: str, config: str | None, **options: Any) -> Answer:
    case = _case(config, options)
    if "order" not in case.settings:
        raise InputError("Name the order with --order ID.")
    order_id, cost = case.settings["order"], case.settings.get("shipment_cost")
    result = explanation.explain(case.read_plan(plan), case.orders, order_id, cost)
    return result.to_dict(), repr(result)


def students(out: str) -> Answer:
    names = write_student_notebooks(Path(out))
    return {"notebooks": names}, f"Wrote {counted(len(names), 'notebook')} to {out}."


def contest_new(folder: str, seed: int | None) -> Answer:
    seed = set_contest(Path(folder), seed)
    text = f"Hand out {Path(folder, 'students')}. Keep {Path(folder, 'teacher')} and seed {seed}."
    return {"folder": folder, "seed": seed}, text


def contest_score(folder: str, entries: str, out: str | None) -> Answer:
    if out is not None:
        refuse_to_overwrite(out, [entries, Path(folder, "teacher"), Path(folder, "students")])
    league, invalid = score_contest(Path(folder), Path(entries))
    invalid = {team: with_flags(reason) for team, reason in invalid.items()}
    if out is not None:
        faulty = pd.DataFrame({"team": list(invalid), "invalid": list(invalid.values())})
        write_csv(pd.concat([league.astype(object), faulty]).fillna(""), out)
    lines = [as_text(league).to_string(index=False) if len(league) else "No valid plans."]
    lines += [f"Invalid: {team}. {reason}" for team, reason in invalid.items()]
    return {"league": league.to_dict("records"), "invalid": invalid}, "\n".join(lines)


def _case(config: str | None, options: dict[str, Any]) -> Case:
    case = Case(config, **options)
    if case.is_default:
        raise InputError("Name the order file: ORDERS on the command line, or orders in --config.")
    return case


def _output(case: Case, name: str, *other_inputs: str | None) -> str | None:
    if (out := case.settings.get(name)) is not None:
        refuse_to_overwrite(out, [*named_paths(case.settings), *filter(None, other_inputs)])
    return out


def _printed(table: pd.DataFrame | pd.Series, form: str | None = None, digits: int = 0) -> str:
    return as_text(pd.DataFrame(table).round(digits), form).to_string()
