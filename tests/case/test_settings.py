import shutil
from pathlib import Path

import pytest
from command_line import ORDERS

import splitorder as so
from splitorder.case import Case
from splitorder.case.settings import gather, store


def config(folder, text):
    (folder / "settings.yml").write_text(text, encoding="utf-8")
    return folder / "settings.yml"


def test_values_stay_text_and_paths_are_relative_to_the_file(tmp_path):
    path = config(tmp_path, "orders: a.csv\nexclude: [007, NO, 1e5]\nsplit: 2025-03-10\nseed: 4")
    assert gather(path) == {
        "orders": [str(tmp_path / "a.csv")],
        "exclude": ["007", "NO", "1e5"],
        "split": "2025-03-10",
        "seed": 4,
    }


def test_flags_override_the_file_and_displace_what_they_contradict(tmp_path):
    path = config(tmp_path, "dcs: 4\ncapacity: 60%\nlater: b.csv\nfold-case: true")
    assert Case(path, orders="a.csv", dcs=2).network.capacities == {"DC1": "60%", "DC2": "60%"}
    assert gather(path, capacity=["n=3", "s=4"], split=0.7, fold_case=False) == {
        "capacity": ["n=3", "s=4"],
        "split": "0.7",
        "fold_case": False,
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("capactiy: 70%", "Did you mean capacity"),
        ("dcs: 3\ndcs: 4", "twice"),
        ("max-changes: 3\nmax_changes: 4", "twice"),
        ("dcs: [3, 4]", "cannot be"),
        ("fold-case: maybe", "cannot be"),
        ("- dcs", "option: value"),
        ("dcs: [", "not valid YAML"),
        ("format: 2", "Upgrade"),
    ],
)
def test_a_faulty_file_is_refused(tmp_path, text, cause):
    with pytest.raises(so.InputError, match=cause):
        gather(config(tmp_path, text))


def test_stored_settings_reproduce_a_run_after_a_move_and_notice_a_changed_input(tmp_path):
    (tmp_path / "old" / "book").mkdir(parents=True)
    orders = Path(shutil.copy(ORDERS, tmp_path / "old"))
    settings = gather(orders=orders, capacity=["北=6", "007=5"], exclude="=*", seed=2, out="book")
    store(settings, tmp_path / "old" / "book" / "settings.yml", tmp_path / "old" / "book")
    stored = (tmp_path / "old").rename(tmp_path / "new") / "book" / "settings.yml"
    assert str(tmp_path) not in stored.read_text(encoding="utf-8")
    loaded = gather(stored)
    assert Path(loaded.pop("orders")[0]).samefile(tmp_path / "new" / orders.name)
    assert loaded == {"capacity": ["北=6", "007=5"], "exclude": ["=*"], "seed": 2}
    (tmp_path / "new" / orders.name).write_text("order_id,sku\n1,A\n")
    with pytest.warns(so.InputWarning, match="has changed"):
        gather(stored)


def test_settings_of_format_1_keep_opening(tmp_path):
    text = "format: 1\nversion: 0.0.1\ncapacity:\n- north=9000\nmax-workload: 40%\nchecksums: {}\n"
    with pytest.warns(so.InputWarning, match="splitorder 0.0.1"):
        assert gather(config(tmp_path, text)) == {
            "capacity": ["north=9000"],
            "max_workload": ["40%"],
        }


def test_only_a_bare_null_is_no_value(tmp_path):
    assert gather(config(tmp_path, "sheet: ~\nencoding: null")) == {}
    settings = gather(sku_separator="~", sheet="null")
    store(settings, tmp_path / "stored.yml", tmp_path)
    assert gather(tmp_path / "stored.yml") == settings


def test_settings_that_nest_without_end_get_one_sentence(tmp_path):
    (tmp_path / "deep.yml").write_text("orders: " + "[" * 5000 + "]" * 5000)
    with pytest.raises(so.InputError, match="too deeply"):
        Case(tmp_path / "deep.yml")
