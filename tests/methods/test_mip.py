import pytest

from splitorder.methods.core.mip import Model


@pytest.mark.parametrize(("integer", "objective"), [(True, -7), (False, -8.5)])
def test_solves_a_knapsack(integer, objective):
    model = Model()
    taken = model.variables(3, integer=integer)
    model.constrain(([3, 2, 2], taken), upper=4)
    solution = model.minimise(([-6.5, -4, -3], taken), 60)
    assert solution.status == "optimal"
    assert solution.objective == solution.bound == pytest.approx(objective)


def test_reports_an_infeasible_model():
    model = Model()
    taken = model.variables(2, integer=True)
    model.constrain((2, taken), lower=1, upper=1)
    solution = model.minimise((1, taken), 60)
    assert (solution.status, solution.values) == ("infeasible", None)
