"""Replans with finite stock, through the commands."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from command_line import figures, run
from stocked_shops import shop_with_quantities, totals_for

import splitorder as so

TERMS = "--capacity", "70%", "--max-units", "40%"


@pytest.fixture
def shop(tmp_path, monkeypatch):
    """A synthetic shop's files, with today's stock divided evenly over a plan by sales rank."""
    monkeypatch.chdir(tmp_path)
    orders = shop_with_quantities(5_000, 150, days=112)
    history, later = orders.split()
    for name, part in {"all": orders, "past": history, "later": later}.items():
        part.to_frame().rename(columns={"units": "quantity"}).to_csv(f"{name}.csv", index=False)
    stock = totals_for(history, 3)
    pd.Series(stock, name="units").astype(int).rename_axis("sku").to_csv("totals.csv")
    network = so.Network.equal(3, "70%", stock=stock, max_units="40%")
    so.allocate(history, network, "sales").save("today.csv")
    return history, network


def plans_after_each_wave(today):
    units = pd.DataFrame(today.units, today.skus, today.dcs).assign(outside=0.0)
    moves = pd.read_csv("moves.csv", dtype={"sku": str}).fillna("outside")
    for _, wave in moves.groupby("wave"):
        for sku, source, target, count in wave[["sku", "from", "to", "units"]].to_numpy():
            units.loc[sku, [source, target]] += [-count, count]
        levels = units[list(today.dcs)].to_numpy(copy=True)
        yield replace(today, stocked=levels > 0, units=levels)


def test_a_plan_with_units_is_saved_whole_and_beats_todays(shop, capsys):
    found = figures(
        capsys, "allocate", "past.csv", "--stock", "totals.csv", *TERMS, "--out", "p.csv"
    )
    assert Path("p.csv").read_text().startswith("sku,dc,units\n")
    assert found["units"] == sum(shop[1].stock.values())
    assert so.read_plan("p.csv") == so.allocate(so.read_orders("past.csv"), shop[1])
    new, old = (figures(capsys, "simulate", plan, "later.csv") for plan in ("p.csv", "today.csv"))
    assert new["extra_parcels"] < 0.6 * old["extra_parcels"]
    checked = figures(capsys, "evaluate", "p.csv", "past.csv", "--stock", "totals.csv", *TERMS)
    assert checked["violations"] == [] and "unlimited stock" in checked["warnings"][0]


@pytest.mark.parametrize("limit", [[], ["--max-changes", 15]])
def test_a_stock_report_is_todays_plan_and_each_wave_is_valid(shop, capsys, limit):
    files = "--out", "new.xlsx", "--moves-out", "moves.csv"
    found = figures(capsys, "allocate", "past.csv", "--stock", "today.csv", *TERMS, *limit, *files)
    today, new = so.read_plan("today.csv"), so.read_plan("new.xlsx")
    plans = list(plans_after_each_wave(today))
    assert len(plans) == len(found["waves"]) > 3 and plans[-1] == new
    assert not any(so.violations(plan, *shop) for plan in plans)
    assert found["changes"] <= (15 if limit else 999)

    later, promise = so.read_orders("later.csv"), found["saving"]
    before, after = (so.simulate(plan, later).parcels for plan in (today, new))
    assert promise["unit"] == "shipments per 1,000 orders"
    assert 0 < promise["low"] < 1000 * (before - after) / len(later) < promise["high"]
    assert pd.read_csv("moves.csv")["saving"].sum() == pytest.approx(promise["mean"], abs=0.1)


def test_where_totals_change_the_first_wave_brings_units_in_or_takes_them_out(shop, capsys):
    options = "--cover", 3, "--current", "today.csv", "--out", "new.csv", "--moves-out", "moves.csv"
    found = figures(capsys, "allocate", "past.csv", *TERMS, *options)
    assert list(plans_after_each_wave(so.read_plan("today.csv")))[-1] == so.read_plan("new.csv")
    moves = pd.read_csv("moves.csv")
    outside = moves[moves["from"].isna() | moves["to"].isna()]
    assert set(outside["wave"]) == {1} and found["waves"][0]["required"]
    assert set(outside["reason"]) == {"its total rises", "its total falls", "discontinued"}


def test_the_workbook_shows_each_dcs_level_demand_and_value(shop, capsys):
    history = shop[0]
    pd.DataFrame({"sku": history.skus, "unit_cost": 2.5}).to_csv("catalog.csv", index=False)
    options = "--stock", "totals.csv", "--catalog", "catalog.csv", "--out", "new.xlsx"
    figures(capsys, "allocate", "past.csv", *TERMS, *options)
    book = openpyxl.load_workbook("new.xlsx")
    header, *_ = book["DC1"].values
    assert [name.split(",")[0].split(":")[0] for name in header] == [
        "sku", "level", "demand", "value", "stock value"
    ]  # fmt: skip
    rows = [row[1:] for dc in ("DC1", "DC2", "DC3") for row in list(book[dc].values)[1:]]
    level, demand, value, money = np.sum(rows, axis=0)
    assert level == sum(shop[1].stock.values()) == money / 2.5
    assert demand == pytest.approx(history.units.sum() / 8, rel=0.1) and value > 0


def test_a_replay_with_units_uses_the_simulator(shop, capsys):
    options = "--from", "2000-03-01", "--every", 21, "--cover", 2, "--max-changes", "5%"
    found = figures(capsys, "replay", "all.csv", *TERMS, *options)
    unlimited = figures(capsys, "replay", "all.csv", "--capacity", "70%", *options[:4])["summary"]
    summary = found["summary"]
    assert unlimited["kept"] < summary["kept"] > summary["replanned"]
    assert found["unit"] == "shipments per 1,000 orders" and found["periods"][0]["realised"] > 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sku,units\na,-2\n", "negative stock"),
        ("sku,units\na,2.5\n", "fraction of a unit"),
        ("sku,units\na,\nb,1\n", "no number of units"),
        ("sku,units\na,2\na,3\n", "repeats a SKU"),
        ("sku,units\n,2\nb,3\n", "has no sku"),
        ("sku,units\n", "lists no stock"),
        ("sku,dc\na,DC1\n", "no units"),
        ("sku,dc,units\na,DC1,0.5\n", "not a whole number"),
    ],
)
def test_a_bad_stock_file_is_named(shop, capsys, text, message):
    Path("bad.csv").write_text(text)
    status, _, error = run(capsys, "allocate", "past.csv", "--stock", "bad.csv", "--out", "p.csv")
    assert status == 2 and message in error and not Path("p.csv").exists()


def test_totals_may_stand_beside_prices_and_other_headers_get_the_cure(shop, capsys):
    totals, options = pd.read_csv("totals.csv"), ("--method", "sales", "--out", "p.csv", *TERMS)
    totals.set_axis(["SKU", "On hand"], axis=1).assign(Price=9.5).to_csv("a.csv", index=False)
    found = figures(capsys, "allocate", "past.csv", "--stock", "a.csv", *options)
    assert found["units"] == totals["units"].sum()
    totals.to_csv("b.csv", index=False, header=False)
    status, _, error = run(capsys, "allocate", "past.csv", "--stock", "b.csv", *options)
    assert status == 2 and "head the columns 'sku' and 'units'" in error


def test_units_and_terms_that_a_plan_ignores_are_told(shop, capsys):
    options = (
        "--current",
        "today.csv",
        "--routing",
        "look-ahead",
        "--method",
        "sales",
        "--out",
        "p.csv",
    )
    told = " ".join(figures(capsys, "allocate", "past.csv", *options)["warnings"])
    assert "--routing has no effect" in told and "give it as --stock" in told
