"""Plans with units. All the shops are synthetic."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from stocked_shops import shop_with_quantities, totals_for

import splitorder as so
from splitorder.model import OrderLines
from splitorder.studies.stock_levels import divided_evenly

PLAIN = so.Network.equal(3, "70%")


@pytest.fixture(scope="module")
def periods():
    return shop_with_quantities(5_000, 150, days=112).split()


@pytest.fixture(scope="module")
def network(periods):
    return PLAIN.replace(stock=totals_for(periods[0], 3), max_units="40%")


def totals(plan):
    return dict(zip(plan.skus, plan.units.sum(axis=1), strict=True))


@pytest.mark.parametrize(
    ("routing", "share"), [("fewest-parcels", 0.85), ("look-ahead", 0.85), ("line-by-line", 0.9)]
)
def test_beats_the_even_division_on_later_orders_with_the_same_sales(routing, share):
    # Enough slow sellers that stock-outs, and not placements, cause most of the splits.
    history, later = shop_with_quantities(5_000, 400, days=112).split()
    network = PLAIN.replace(stock=totals_for(history, 3), max_units="40%")
    plan = so.allocate(history, network.replace(routing=routing))
    assert totals(plan) == network.stock and (plan.stocked == (plan.units > 0)).all()
    assert (plan.units.sum(axis=0) <= 0.4 * plan.units.sum()).all()
    assert (plan.stocked.sum(axis=0) <= 280).all()
    even = divided_evenly(so.allocate(history, PLAIN), network.stock)
    ours, theirs = (so.simulate(each, later, routing=routing) for each in (plan, even))
    assert ours.extra_parcels < share * theirs.extra_parcels
    assert ours.lost_units == theirs.lost_units


def test_the_same_seed_gives_the_same_units(periods, network):
    first, again, other = (so.allocate(periods[0], network, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_another_method_gets_even_shares(periods, network):
    plan = so.allocate(periods[0], network.replace(max_units=None), "bestsellers")
    assert (plan.stocked == so.allocate(periods[0], PLAIN, "bestsellers").stocked).all()
    held = np.where(plan.stocked, plan.units, np.nan)
    assert (np.nanmax(held, axis=1) - np.nanmin(held, axis=1)).max() == 1


@pytest.mark.parametrize("method", ["forecast", "bestsellers"])
def test_caps_by_name_hold_as_shares_numbers_and_volumes(periods, network, method):
    history, held = periods[0], sum(network.stock.values())
    caps = {"DC1": "20%", "DC2": held // 3}
    plan = so.allocate(history, network.replace(max_units=caps), method)
    assert (plan.units.sum(axis=0)[:2] <= [0.2 * held, held // 3]).all()
    volumes = np.random.default_rng(0).uniform(1, 3, 150)
    history = replace(history, catalog=replace(history.catalog, volumes=volumes))
    plan = so.allocate(history, network.replace(max_units={"DC2": held / 2}), method)
    assert volumes @ plan.units[:, 1] <= held / 2
    assert (volumes @ plan.stocked <= 0.7 * volumes.sum() + 1e-6).all()


def test_caps_that_leave_no_slack_are_met(periods, network):
    held = sum(network.stock.values())
    caps = {"DC1": held // 3, "DC2": held // 3, "DC3": held - 2 * (held // 3)}
    plan = so.allocate(periods[0], network.replace(max_units=caps))
    assert plan.units.sum(axis=0).tolist() == list(caps.values())


def test_rules_and_a_limit_on_changes_hold(periods, network):
    history = periods[0]
    today = so.allocate(history, network, "sales")
    skus = history.skus[:12]
    rules = pd.DataFrame({"sku": skus, "dc": "DC3", "rule": ["require", "forbid"] * 6})
    plan = so.allocate(history, network.replace(rules=rules, current=today, max_changes=20))
    assert ((plan.units[:12, 2] > 0) == [True, False] * 6).all()
    assert 0 < (plan.stocked & ~today.stocked).sum() <= 20


def test_a_cap_on_workload_holds_in_the_simulator(periods, network):
    def share(plan):
        parcels = so.simulate(plan, periods[0]).by_dc["multi_sku_parcels"]
        return parcels["DC1"] / parcels.sum()

    with_cap = network.replace(max_workload={"DC1": 0.25})
    free, capped = (so.allocate(periods[0], each) for each in (network, with_cap))
    assert share(capped) <= 0.25 < share(free)
    assert "over its cap" in so.violations(free, periods[0], with_cap)[0]


def test_regional_costs_draw_the_stock_toward_the_customers(periods):
    rng = np.random.default_rng(0)
    history, later = (
        replace(each, regions=rng.choice(["east", "west"], len(each), p=[0.8, 0.2]).astype(object))
        for each in periods
    )
    costs = pd.DataFrame(
        {"dc": ["E", "E", "W", "W"], "region": ["east", "west"] * 2, "cost": [5, 9, 9, 5]}
    )
    stock = totals_for(history, 2)
    network = so.Network({"E": "100%", "W": "100%"}, shipment_cost=costs, stock=stock)
    plan = so.allocate(history, network)
    even = divided_evenly(replace(plan, stocked=np.ones((150, 2), bool)), stock)
    assert plan.units[:, 0].sum() > 1.5 * plan.units[:, 1].sum()
    assert so.simulate(plan, later, costs).total_cost < so.simulate(even, later, costs).total_cost


@pytest.mark.parametrize("dc_count", [1, 2, 8])
def test_any_number_of_dcs(periods, network, dc_count):
    wide = so.Network.equal(dc_count, "100%" if dc_count == 1 else "60%", stock=network.stock)
    plan, even = (so.allocate(periods[0], wide, name) for name in ("forecast", "bestsellers"))
    ours, theirs = (so.simulate(each, periods[1]).extra_parcels for each in (plan, even))
    assert totals(plan) == network.stock and ours <= 0.8 * theirs


def test_cover_follows_the_forecast_and_ignores_a_freak_order(periods):
    history, later = periods
    network = PLAIN.replace(cover=4, min_units=3)
    plan = so.allocate(history, network, "sales")
    assert plan.units.sum(axis=1).min() >= 3
    assert plan.units.sum() == pytest.approx(later.units.sum() / 2, rel=0.15)
    units = history.units.copy()
    units[-1] = 80_995
    freak = so.allocate(replace(history, lines=OrderLines(units)), network, "sales")
    assert np.abs(freak.units.sum(axis=1) - plan.units.sum(axis=1)).max() <= 5


def test_a_sku_with_no_stock_gets_no_dc_and_takes_no_change(periods, network):
    history = periods[0]
    stock = network.stock | dict.fromkeys(history.skus[:5], 0)
    with pytest.warns(so.InputWarning, match="no stock of 5 SKUs"):
        plan = so.allocate(history, network.replace(stock=stock))
        report = so.read_plan(plan.to_frame(with_units=True))
        again = so.allocate(history, PLAIN.replace(stock=report).replace(max_changes=0))
    assert not plan.stocked[:5].any() and plan.stocked[5:].any(axis=1).all()
    assert totals(again) == stock and not (again.stocked & ~plan.stocked).any()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"max_units": "30%"}, "No plan exists: the stock comes to"),
        ({"max_units": 0.4}, "percent sign"),
        ({"max_units": {"DC9": 5}}, "DC9"),
        ({"stock": {"x": -1}}, "is negative for 'x'"),
        ({"stock": {"x": 1.5}}, "not a whole number for 'x'"),
        ({"stock": {"x": "many"}}, "no number of units for 'x'"),
        ({"stock": {"x": 4}}, "no units of any SKU that was ordered"),
        ({"cover": 4}, "not both"),
        ({"stock": None, "cover": 0}, "`cover` is 0"),
        ({"min_units": 3}, "Give that too"),
        ({"stock": None}, "`max_units` needs finite stock"),
        ({"routing": "nearest"}, "no router 'nearest'"),
    ],
)
def test_bad_terms_are_named(periods, network, changes, message):
    with pytest.raises(so.InputError, match=message):
        so.allocate(periods[0], network.replace(**changes))


def test_undated_orders_are_refused(periods, network):
    with pytest.raises(so.InputError, match="needs dated orders"):
        so.allocate(replace(periods[0], dates=None), network)


def test_the_validator_checks_units(periods, network):
    history = periods[0]
    plan = so.allocate(history, network, "bestsellers")
    everywhere, lone = (np.flatnonzero(plan.stocked.sum(axis=1) == n)[0] for n in (3, 1))

    def faults(row, units):
        changed = plan.units.copy()
        changed[row] = units
        return " ".join(so.violations(replace(plan, units=changed), history, network))

    assert so.violations(plan, history, network) == []
    assert "do not add up" in faults(everywhere, plan.units[everywhere] + [1, 0, 0])
    assert "not whole numbers" in faults(everywhere, plan.units[everywhere] + [0.5, -0.5, 0])
    assert "does not stock it" in faults(lone, np.roll(plan.units[lone], 1))
    assert "over its cap" in so.violations(plan, history, network.replace(max_units="30%"))[0]
    assert so.violations(replace(plan, units=None), history, network) == ["The plan has no units."]


def test_a_freak_order_sets_no_level_in_a_short_history_or_when_entered_twice(periods):
    history = periods[0].take(slice(12))
    units = history.units.copy()
    units[history.matrix.indices == history.sales.argmax()] = 1
    plain = replace(history, lines=OrderLines(units.copy()))
    units[np.flatnonzero(history.matrix.indices == history.sales.argmax())[:2]] = 80_995
    plans = [
        so.allocate(each, PLAIN.replace(cover=2), "sales")
        for each in (plain, replace(history, lines=OrderLines(units)))
    ]
    assert plans[1].units.sum() < 1.5 * plans[0].units.sum()


def test_two_halves_hold_an_odd_number_of_units(periods):
    stock = dict.fromkeys(periods[0].skus, 4) | {periods[0].skus[0]: 5}
    plan = so.allocate(periods[0], so.Network.equal(2, "70%", stock=stock, max_units="50%"))
    assert sorted(plan.units.sum(axis=0)) == [300, 301]


def test_the_plan_says_what_share_of_the_units_it_will_lose(periods):
    plan = so.allocate(periods[0], PLAIN.replace(cover=1, lead_time=14), "sales")
    lost = so.simulate(plan, periods[1], lead_time=14).lost_units / periods[1].units.sum()
    assert plan.details["lost_share"] == pytest.approx(lost, abs=0.06) and lost > 0.5
