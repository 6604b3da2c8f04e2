from pathlib import Path

import pandas as pd
import pytest
from command_line import CATALOG, ORDERS, figures, run

import splitorder as so


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("abc.csv").write_text("order_id,sku\n1,A\n1,B\n2,C\n3,A\n3,Z\n3,C\n")
    Path("plan.csv").write_text("sku,dc\nA,one\nC,one\nB,two\nC,two\nB,three\nC,three\n")


@pytest.mark.parametrize("command", ["book", "describe", "compare", "allocate", "evaluate"])
def test_each_command_explains_its_options(capsys, command):
    with pytest.raises(SystemExit, match="0"):
        run(capsys, command, "--help")
    assert "--date-format" in capsys.readouterr().out


def test_describe_accounts_for_every_row(capsys):
    found = figures(capsys, "describe", "abc.csv", "--exclude", "Z")
    assert [found[key] for key in ("orders", "multi_sku_orders", "skus", "lines")] == [3, 2, 3, 5]
    assert found["rows_read"] == 6 == found["rows_kept"] + sum(found["left_out"].values())
    assert found["table_1"]["All orders"]["Mean"] == 2


def test_evaluate_scores_a_plan_made_elsewhere_and_warns_of_unknown_lines(capsys):
    found = figures(capsys, "evaluate", "plan.csv", "abc.csv", "--orders-out", "each.csv")
    assert (found["orders"], found["mean_shipments"], found["split_share"]) == (2, 1.5, 0.5)
    assert found["shipments_by_dc"] == {"one": 2, "two": 0.5, "three": 0.5}
    assert (found["mean_alternatives"], found["unknown_lines"]) == (1.5, 1)
    assert "'Z'" in found["warnings"][0]
    assert pd.read_csv("each.csv")["dcs"].tolist() == ["one; two", "one", "one"]


def test_evaluate_checks_limits_when_given_some(capsys):
    found = figures(capsys, "evaluate", "plan.csv", "abc.csv", "--exclude", "Z", "--capacity", 1)
    assert len(found["violations"]) == 3


def test_allocate_keeps_named_capacities_and_repeats_with_its_seed(capsys):
    network = "--capacity", "north=6", "--capacity", "south=60%", "--catalog", CATALOG
    for name in ("a.csv", "b.csv"):
        found = figures(capsys, "allocate", ORDERS, *network, "--seed", 3, "--out", name)
    assert (found["method"], found["skus_by_dc"]) == ("forecast", {"north": 6, "south": 5})
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()


def test_allocate_reports_the_status_of_exact(capsys):
    arguments = "allocate", ORDERS, "--method", "exact", "--dcs", 2, "--out", "a.csv"
    assert "Status: optimal, with a gap of 0.00%" in run(capsys, *arguments).out


def test_todays_plan_lends_its_dc_names_and_limits_the_changes(capsys):
    arguments = "--current", "plan.csv", "--capacity", 3, "--max-changes", 1, "--out", "new.xlsx"
    found = figures(capsys, "allocate", "abc.csv", *arguments)
    assert found["changes"] == 1
    assert set(so.read_plan("new.xlsx").dcs) == {"one", "two", "three"}


def test_fold_case_reaches_plans_and_rules(capsys):
    Path("lower.csv").write_text("sku,dc\na,DC1\nb,DC1\nc,DC2\nz,DC2\n")
    Path("rules.csv").write_text("sku,dc,rule\nz,DC2,forbid\n")
    arguments = "lower.csv", "abc.csv", "--fold-case", "--rules", "rules.csv"
    found = figures(capsys, "evaluate", *arguments)
    assert found["unknown_lines"] == 0
    assert found["violations"] == ["The rules forbid 'Z' in DC2."]


def test_compare_takes_later_orders_with_new_skus_from_another_file(capsys):
    Path("next.csv").write_text("order_id,sku\n7,A\n7,NEW\n")
    found = figures(capsys, "compare", "abc.csv", "--later", "next.csv", "--method", "sales,emci")
    assert list(found["methods"]) == ["sales", "emci"]
    assert (found["methods"]["emci"]["orders"], found["methods"]["emci"]["unknown_lines"]) == (1, 0)


def test_explain_names_the_placement_that_mends(capsys):
    outcome = run(capsys, "explain", "plan.csv", "abc.csv", "--order", 1)
    assert "no DC holds A and B together" in outcome.out
    assert "Add B to one" in outcome.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("describe", "Name the order file"),
        ("describe missing.csv", "missing.csv"),
        ("allocate abc.csv", "--out"),
        ("allocate abc.csv --out abc.csv", "would change the input"),
        ("allocate abc.csv --out plan.csv --current plan.csv", "would change the input"),
        ("allocate abc.csv --out plan.csv --capacity 1", "1 slot short"),
        ("allocate abc.csv --out plan.csv --capacity 0.7", "percent sign"),
        ("allocate abc.csv --out plan.csv --dcs two", "dcs cannot be 'two'"),
        ("allocate abc.csv --out plan.csv --dcs 3 --capacity a=2 --capacity b=2", "--dcs is 3"),
        ("allocate abc.csv --out plan.csv --capacity a=2 --capacity a=3", "twice"),
        ("allocate abc.csv --out plan.csv --method best", "no method 'best'"),
        ("allocate abc.csv --out plan.csv --method sales --max-workload 0.5", "--max-workload"),
        ("allocate abc.csv --out plan.csv --max-changes 1", "--current"),
        ("compare abc.csv --split 2025-01-01", "no dates"),
        ("compare abc.csv --split 1", "no later orders"),
        ("compare abc.csv --split 0.5 --later abc.csv", "not both"),
        ("compare abc.csv --dcs 21", "at most 20 DCs"),
        ("evaluate plan.csv abc.csv --orders-out plan.csv", "would change the input"),
        ("explain plan.csv abc.csv --order 9", "no order '9'"),
        ("book --catalog abc.csv", "needs ORDERS"),
    ],
)
def test_bad_input_names_its_cause_and_changes_no_file(capsys, arguments, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = run(capsys, *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
