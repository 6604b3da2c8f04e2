import pytest
from brute_force import Instance

import splitorder as so

VOLUMES = {"A": 3, "B": 3, "C": 3, "D": 1}


def forbid(skus, dc):
    return {(sku, dc): "forbid" for sku in skus}


@pytest.mark.parametrize("method", ["exact", "forecast"])
@pytest.mark.parametrize(
    ("capacities", "constraints", "cause"),
    [
        ((2, 1), {}, "needs 4 slots, and the DCs' capacity is 3 slots, 1 slot short. Raise"),
        ((4, 4), {"volumes": VOLUMES}, "2 of volume short"),
        ((1, 4), {"rules": {(s, "x"): "require" for s in "ABC"}}, "3 slots in x, 2 slots over"),
        ((4, 4), {"rules": forbid("A", "x") | forbid("A", "y")}, "forbid 'A' in every DC"),
        ((2, 9), {"volumes": VOLUMES, "rules": forbid("B", "y")}, "'B' fits in no DC.* 1 of vol"),
        ((2, 4), {"rules": forbid("ABC", "y")}, "forbid rules.* 1 slot over.*overfills 'x'"),
        ((5, 5), {"volumes": VOLUMES}, "SKUs' volumes, every packing is at least 1 of volume"),
        ((3, 3), {"current": {"x": "AB"}, "max_changes": 1}, r"\(2 to place new SKUs\), 1 more"),
        ((2, 3), {"current": {"x": "ABCD"}, "max_changes": 1}, "2 to get within capacity"),
        (
            (4, 4),
            {"current": {"x": "ABCD"}, "max_changes": 0, "rules": forbid("A", "x")},
            "1 to obey the rules",
        ),
        ((3, 3), {"max_workload": 0.4}, "at least 50.00% of the shipments"),
        ((4, 0), {"max_workload": 0.5}, "at least 1 shipments? more than the 50.0%"),
    ],
)
def test_says_what_is_at_fault_and_by_how_much(method, capacities, constraints, cause):
    named = dict(zip("xy", capacities, strict=True))
    instance = Instance(list("ABCD"), ["AB", "CD"], named, **constraints)
    with pytest.raises(so.NoPlanError, match=f"^No plan exists.*{cause}") as raised:
        so.allocate(instance.orders, instance.network, method)
    assert raised.value.proven


@pytest.mark.parametrize("unit", [1e-10, 0.1, 1e16])
def test_a_perfect_packing_that_greed_misses_is_found(unit):
    volumes = {sku: size * unit for sku, size in zip("ABCDE", [3, 3, 2, 2, 2], strict=True)}
    instance = Instance(list("ABCDE"), ["AC", "AD", "AC"], {"x": "50%", "y": "50%"}, volumes)
    plan = so.allocate(instance.orders, instance.network, "sales")
    assert sorted(plan.to_dict().values()) == [list("AB"), list("CDE")]
