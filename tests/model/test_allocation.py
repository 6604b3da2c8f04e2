import numpy as np
import pandas as pd
import pytest

import splitorder as so
from splitorder.model.allocation import from_masks, to_masks
from splitorder.reading import read_plan

AWKWARD = [" a", "a ", "a\rb", "\r", "a\nb", "=1+1", "'=1+1", "-5", "@x", "007", "1.0", "1e3"]
AWKWARD += ["NA", "nan", "a,b", "a;b", '"quoted"', "a\tb", "茶", "é", "sku", "Total", "#1"]


@pytest.mark.parametrize("name", AWKWARD)
def test_a_plan_survives_saving(tmp_path, name):
    plan = so.Allocation.from_dict({"north": [name, "a"], name: ["7", name]})
    plan.save(tmp_path / "plan.csv")
    assert read_plan(tmp_path / "plan.csv") == plan


def test_the_file_has_a_row_for_each_placement_and_no_formula(tmp_path):
    so.Allocation.from_dict({"x": ["=1+1", "a"], "y": ["a"]}).save(tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text() == "sku,dc\n'=1+1,x\na,x\na,y\n"


def test_csv_is_not_saved_under_another_formats_name(tmp_path):
    with pytest.raises(so.InputError, match="saved as CSV"):
        so.Allocation.from_dict({"x": "a"}).save(tmp_path / "plan.xlsx")


def test_plans_are_equal_by_their_placements():
    plan = so.Allocation.from_dict({"x": "ab", "y": "b"})
    assert plan == so.Allocation.from_dict({"y": "b", "x": "ba", "empty": ""})
    assert plan != so.Allocation.from_dict({"y": "ab", "x": "b"})


def test_unknown_skus_and_dcs_are_not_stocked():
    plan = so.Allocation.from_dict({"x": "ab", "y": "b"})
    stocked = plan.stocked_over(pd.Index(["b", "new", "a"]), ["y", "z"])
    assert stocked.tolist() == [[True, False], [False, False], [False, False]]


def test_masks_round_trip():
    stocked = np.random.default_rng(0).random((50, 20)) < 0.5
    assert (from_masks(to_masks(stocked), 20) == stocked).all()
