import pandas as pd
import pytest
from command_line import figures, run

import splitorder as so


def test_a_contest_from_setting_to_league_table(capsys, tmp_path):
    contest, entries = tmp_path / "contest", tmp_path / "entries"
    assert figures(capsys, "contest", "new", contest, "--seed", 5)["seed"] == 5
    history = so.read_orders(contest / "students" / "history.csv")
    later = so.read_orders(contest / "teacher" / "later.csv")
    assert history.dates[-1] < later.dates[0]
    handed_out = {path.name for path in (contest / "students").iterdir()}
    assert handed_out == {"README.md", "catalog.csv", "history.csv", "settings.yml"}

    given = contest / "students" / "history.csv", "--config", contest / "students" / "settings.yml"
    for team, method in {"=good": "bestsellers", "poor": "sales", "twin": "sales"}.items():
        figures(capsys, "allocate", *given, "--method", method, "--out", entries / f"{team}.csv")
    figures(
        capsys,
        "allocate",
        *given,
        "--method",
        "sales",
        "--capacity",
        301,
        "--out",
        entries / "fat.csv",
    )
    (entries / "thin.csv").write_text("sku,dc\nS001,DC1\n")
    (entries / "essay.txt").write_text("We ran out of time.")

    found = figures(capsys, "contest", "score", contest, entries, "--out", tmp_path / "league.csv")
    ranks = [(row["rank"], row["team"]) for row in found["league"]]
    assert ranks == [(1, "=good"), (2, "poor"), (2, "twin")]
    expected = so.evaluate(so.read_plan(entries / "poor.csv"), later).mean_shipments
    assert found["league"][1]["mean_shipments"] == pytest.approx(expected)
    assert set(found["invalid"]) == {"fat", "thin", "essay"}
    assert "over its capacity of 300" in found["invalid"]["fat"]
    assert "No DC stocks" in found["invalid"]["thin"]
    assert pd.read_csv(tmp_path / "league.csv")["team"][0] == "'=good"


def test_a_seed_repeats_a_contest_and_no_contest_is_overwritten(capsys, tmp_path):
    for name, seed in {"a": 1, "b": 1, "c": 2}.items():
        figures(capsys, "contest", "new", tmp_path / name, "--seed", seed)
    assert run(capsys, "contest", "new", tmp_path / "a", "--seed", 2).status == 2
    a, b, c = ((tmp_path / name / "teacher" / "later.csv").read_bytes() for name in "abc")
    assert a == b != c
