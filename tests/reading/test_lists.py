"""Catalogs, plans, rules and costs."""

import pandas as pd
import pytest
from hypothesis import example, given, settings, strategies as st

from splitorder._support.errors import InputError, InputWarning
from splitorder.model.allocation import Allocation
from splitorder.reading import read_catalog, read_costs, read_plan, read_rules

AWKWARD = [
    "Total",
    "sku",
    "NA",
    "007",
    "7",
    "=1+1",
    '="x"',
    "1.2E+15",
    "茶杯",
    "'=x",
    "'007",
    "a\nb",
]
NAMES = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["Cs", "Cc"]) | st.sampled_from("\"',;|\t\n=-"), min_size=1
).filter(lambda name: name == name.strip())


@settings(deadline=None, derandomize=True, max_examples=150, database=None)
@given(st.dictionaries(NAMES, st.lists(NAMES, min_size=1), min_size=1, max_size=3))
@example({"north": AWKWARD, "dc": ["sku", "Total"]})
@example({"dc": ["sku"]})
@example({"1": ["a", "b", "c"], "3": ["Total"]})
@pytest.mark.filterwarnings("ignore:The plan counts")
def test_a_saved_plan_loads_back(tmp_path_factory, contents):
    path = tmp_path_factory.getbasetemp() / "plan.csv"
    plan = Allocation.from_dict(contents)
    plan.save(path)
    loaded = read_plan(path)
    assert (loaded.dcs, loaded.to_dict()) == (plan.dcs, plan.to_dict())


def test_a_fully_quoted_plan_keeps_its_spaces(write):
    assert read_plan(write('"sku","dc"\n" A ","n"\n')).to_dict() == {"n": [" A "]}


@pytest.mark.parametrize("total", ["Total;", "Total;3"])
def test_a_plan_after_a_trip_through_excel(write, total):
    text = f'Plan 2025\n\n SKU ;DC\n\'=1;Süd\n;\nSKU;dc\nB ; nord\n="007";nord\n{total}\n'
    plan = read_plan(write(text, encoding="cp1252"))
    assert list(plan.to_dict().items()) == [("Süd", ["=1"]), ("nord", ["007", "B"])]


def test_the_sheet_named_plan_is_taken_as_it_is(workbook):
    rows = [["sku", "dc"], ["'=1", "n"], [731, "n"]]
    assert read_plan(workbook({"Moves": rows[:2], "Plan": rows})).to_dict() == {"n": ["'=1", "731"]}
    assert read_plan(workbook({"plan": rows})).to_dict() == {"n": ["731", "=1"]}
    with pytest.raises(InputError, match="Several tables could be the plan"):
        read_plan(workbook({"a": rows, "b": rows}))


def test_dcs_spelt_alike_are_warned_of(write):
    with pytest.warns(InputWarning, match="'north', 'North'"):
        read_plan(write("sku,dc\nA,north\nB,North\n"))


def test_a_catalog_is_sorted_and_untidiness_changes_nothing(write):
    text = "Stock\nProduct ID;Product_Category;Volume (m³)\nB;;1,5\n007;Tea;2\nB;;1,50\nSumme;;5\n"
    catalog = read_catalog(write(text))
    assert catalog.skus.tolist() == ["007", "B"]
    assert (catalog.categories.tolist(), catalog.volumes.tolist()) == (["Tea", ""], [2, 1.5])


def test_a_product_may_be_called_total(write):
    assert read_catalog(write("sku,category\nA,x\nTotal,y\n")).skus.tolist() == ["A", "Total"]
    assert read_catalog(write("sku\nA;1\nTotal\nB;2\n")).skus.tolist() == ["A;1", "B;2", "Total"]


@pytest.mark.parametrize(
    ("cells", "volumes"),
    [
        (["1.250", "2"], [1.25, 2]),
        (["1.250", "2,5"], [1250, 2.5]),
        (["1,250", "2.5"], [1250, 2.5]),
        (["0,125", "1 250"], [0.125, 1250]),
        ([1e-5, 1.234], [1e-5, 1.234]),
    ],
)
def test_decimal_marks(cells, volumes):
    frame = pd.DataFrame({"sku": ["A", "B"], "volume": cells})
    assert read_catalog(frame).volumes.tolist() == volumes


def test_rules(write):
    rules = read_rules(write("SKU,Category,DC,Rule\n007,,n,Require\n,Tea,s, FORBID\n"))
    assert rules.to_numpy().tolist() == [["007", "", "n", "require"], ["", "Tea", "s", "forbid"]]
    assert read_rules(write("sku,dc,rule\n")).columns.tolist() == ["sku", "category", "dc", "rule"]


def test_costs(write):
    costs = read_costs(write("dc;region;cost\nn;NA;4,50 €\nn;;6\nn;;6,0\nTotal;;16,5\n"))
    assert costs.to_numpy().tolist() == [["n", "NA", 4.5], ["n", "", 6]]
    assert read_costs(write("dc,cost\nn,$2\n")).to_numpy().tolist() == [["n", "", 2]]


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (read_catalog, "sku,volume\nA,1\nB,\n", "row 3 has no volume"),
        (read_catalog, "sku,volume\nA,\n", "no volume.*leave 'volume' blank"),
        (read_catalog, "sku,volume\nA,0\n", "row 2 has the volume '0'"),
        (read_catalog, "sku,volume\nA,-1\n", "positive"),
        (read_catalog, "sku,volume\nA,2 l\n", "positive"),
        (read_catalog, 'sku,volume\nA,"1,250"\n', "may be 1250 or 1.25"),
        (read_catalog, "sku;volume\nA;1.250\n", "may be 1.25 or 1250"),
        (read_catalog, "sku,category\nA,x\nA,y\n", "'A' twice"),
        (read_catalog, "sku,Item SKU\nA,B\n", "could be any of"),
        (read_catalog, "sku\n4.00638E+12\n", "rounded"),
        (read_catalog, "A\nB\n", "no column 'sku'"),
        (read_catalog, "sku\n", "lists no SKU"),
        (read_plan, "sku,dc\n\nA,\nB,n\n", "row 3 has no dc"),
        (read_plan, "sku,place\nA,n\n", "no column 'dc'"),
        (read_plan, "sku,dc\n", "is empty"),
        (read_rules, "sku,category,dc,rule\nA,x,n,forbid\n", "row 2 must name either"),
        (read_rules, "sku,dc,rule\nA,n,forbid\nA,n,never\n", "row 3 has the rule 'never'"),
        (read_costs, "dc,cost\nn,1\nn,2\n", "row 3 gives a second cost"),
        (read_costs, "dc,cost\nn,free\n", "positive"),
        (read_costs, "dc,cost\n", "lists no cost"),
    ],
)
def test_bad_tables(write, reader, text, message):
    with pytest.raises(InputError, match=message):
        reader(write(text))


def test_a_sheets_rows_are_numbered_as_excel_shows_them(workbook):
    with pytest.raises(InputError, match="row 5 has no volume"):
        read_catalog(workbook({"a": [[], [], ["sku", "volume"], ["A", 1], ["B"]]}))
