import itertools
import math

import pytest
from hypothesis import given, settings
from instances import instances, subsets

import splitorder as so
from splitorder.studies import theory

few = settings(max_examples=settings().max_examples // 5)
graphs = subsets(list(itertools.combinations("ABCDEF", 2)), 1)


def optimum(orders, network):
    return so.allocate(orders, network, "exact").details["objective"]


@few
@given(instances(skus=(2, 8)))
def test_proposition_1_is_feasible_and_solves_the_relaxation(instance):
    orders, network = instance.orders, instance.network
    for solution in (theory.proposition_1(orders, network), theory.relaxation(orders, network)):
        assert solution.objective == pytest.approx(len(instance.multi_sku_rows))
        assert (solution.y.sum(axis=1) >= 1 - 1e-7).all()
        assert (solution.y.sum() <= network.limits(orders.catalog) + 1e-7).all()


@pytest.mark.parametrize(("skus", "capacity"), [(4, 2), (5, 3), (6, 4), (6, 5), (4, 9)])
def test_the_complete_graphs_optimum_and_the_clique_bound_meet(skus, capacity):
    orders, network = theory.complete_graph(skus), so.Network.equal(2, capacity)
    expected = math.comb(skus, 2) + max(skus - capacity, 0) ** 2
    assert theory.complete_graph_optimum(skus, capacity) == expected
    assert optimum(orders, network) == theory.clique_bound(orders, network) == expected


@few
@given(graphs)
def test_the_clique_is_the_largest_and_bounds_the_optimum(edges):
    def is_clique(nodes):
        return set(itertools.combinations(nodes, 2)) <= set(edges)

    orders, network = theory.from_bisection(edges, "ABCDEF")
    clique = theory.largest_clique(orders)
    assert is_clique(clique)
    assert not any(map(is_clique, itertools.combinations("ABCDEF", len(clique) + 1)))
    assert theory.clique_bound(orders, network) <= optimum(orders, network)


def test_the_clique_bound_is_refused_for_three_dcs_where_it_is_false():
    orders, network = theory.complete_graph(3), so.Network.equal(3, 2)
    assert optimum(orders, network) == 3
    with pytest.raises(so.InputError, match="only for two DCs"):
        theory.clique_bound(orders, network)


@few
@given(graphs)
def test_proposition_2_holds_in_both_directions(edges):
    orders, network = theory.from_bisection(edges, "ABCDEF")
    half = theory.best_bisection(edges, "ABCDEF")
    cut, plan = theory.cut_size(edges, half), so.allocate(orders, network, "exact")
    assert plan.details["objective"] == len(edges) + cut
    assert theory.cut_size(edges, plan.to_dict()["DC1"]) == cut
    assert so.evaluate(theory.plan_from_half(orders, half), orders).shipments.sum() == (
        len(edges) + cut
    )
    assert theory.to_bisection(orders, network) == (edges, list("ABCDEF"))


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (theory.complete_graph_optimum, (7, 3), "cannot hold 7"),
        (theory.from_bisection, (["AB", "BC"],), "even number"),
        (theory.from_bisection, (["AB", "AA"],), "no loops"),
        (theory.best_bisection, (["AB", "BC"],), "not 3"),
        (theory.to_bisection, (theory.complete_graph(4), so.Network.equal(2, 3)), "half the SKUs"),
    ],
)
def test_other_instances_are_refused(function, arguments, message):
    with pytest.raises(so.InputError, match=message):
        function(*arguments)
