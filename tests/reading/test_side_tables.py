"""Shops' own catalogs and stock reports, and names that one table shares with another."""

import pandas as pd
import pytest
from command_line import figures, run

import splitorder as so
from splitorder import InputError, InputWarning
from splitorder.reading import read_catalog, read_costs, read_plan

pytestmark = pytest.mark.filterwarnings("error::splitorder.InputWarning")

ORDERS = "order,sku,zone\n1,007,Islands\n1,B,Islands\n2,B,Mainland\n2,C,Mainland\n"


def test_variations_take_their_parents_category(write):
    text = (
        "ID,Type,SKU,Name,Categories,Parent\n1,variable,TEE,Tee,Wear,\n2,variation,TEE-S,S,,TEE\n"
        "3,variable,,Cap,Hats,\n4,variation,CAP-S,S,,id:3\n5,variable,MUG,Mug,Home,\n"
        "6,variation,,Red,,MUG\n"
    )
    catalog = read_catalog(write(text))
    assert dict(zip(catalog.skus, catalog.categories, strict=True)) == {
        "CAP-S": "Hats",
        "MUG": "Home",
        "TEE-S": "Wear",
    }


def test_describe_says_what_the_catalog_gave(capsys, write):
    catalog = write("Handle,Type,Variant SKU\na,Tea,007\na,,B\nc,,C\n", "products.csv")
    arguments = "describe", write(ORDERS), "--catalog", catalog
    assert figures(capsys, *arguments)["skus_with_category"] == 2
    assert "From the catalog: sku = 'Variant SKU', category = 'Type'" in run(capsys, *arguments).out


@pytest.mark.parametrize(
    "text",
    [
        "SKU,Title,HS Code,north,south\nA,Mug,6912,0,not stocked\nB,Tea,902,3,2\n"
        "C,Pot,6912,not stocked,not stocked\n",
        "sku,warehouse,on hand\nA,north,4\nA,south,0\nB,north,0.5\nB,south,10\nC,north,-1\n",
        "Date,MSKU,Disposition,Ending Warehouse Balance,Location\n2025-03-02,A,SELLABLE,1,north\n"
        "2025-03-02,A,SELLABLE,0,south\n2025-03-01,A,SELLABLE,2,south\n"
        "2025-03-02,A,CUSTOMER_DAMAGED,2,south\n2025-03-02,B,SELLABLE,1,north\n"
        "2025-03-02,B,SELLABLE,1,south\n",
    ],
)
def test_a_stock_report_is_a_plan(write, text):
    assert read_plan(write(text)).to_dict() == {"north": ["A", "B"], "south": ["B"]}


def test_a_catalog_is_no_stock_report(write):
    with pytest.raises(InputError, match="no column 'dc'"):
        read_plan(write("sku,price,volume,weight\nA,1,2,3\n"))


@pytest.mark.parametrize("slip", ["north.", "nroth", "nort", "Ｎorth"])
def test_a_dc_one_slip_from_another_is_questioned(write, slip):
    with pytest.warns(InputWarning, match=f"For '{slip}', did you mean 'north'"):
        read_plan(write(f"sku,dc\nA,{slip}\nB,north\nC,north\n"))


@pytest.mark.parametrize(
    "dcs", [("DC1", "DC2"), ("Hub A", "Hub B"), ("east", "west"), ("NJ", "NY")]
)
def test_names_that_are_merely_alike_are_not(write, dcs):
    assert read_plan(write("sku,dc\nA,{}\nB,{}\n".format(*dcs))).dcs == dcs


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("north,Ilands,19", "region 'Ilands' are never used. Did you mean 'Islands'"),
        ("north,Isles,19", "region 'Isles' are never used. Is it one of 'Islands', 'Mainland'"),
        ("nroth,Islands,19", "DC 'nroth' are never used. Did you mean 'north'"),
    ],
)
def test_costs_that_are_never_charged(write, row, message):
    orders, plan = so.read_orders(write(ORDERS), region_column="zone"), {"north": ["007", "B", "C"]}
    costs = write(f"dc,region,cost\nnorth,,5\n{row}\n", "costs.csv")
    with pytest.warns(InputWarning, match=message):
        so.evaluate(so.Allocation.from_dict(plan), orders, costs)


def test_pounds_in_a_windows_file(write):
    assert read_costs(write("dc,cost\nn,£4.50\n", encoding="cp1252"))["cost"].tolist() == [4.5]


def test_stripped_zeros_stop_the_work(write):
    path, stripped = write(ORDERS), pd.DataFrame({"sku": [7, "B", "C"], "dc": "DC1"})
    orders = so.read_orders(path)
    for work in (
        lambda: so.read_orders(path, stripped[["sku"]]),
        lambda: so.evaluate(read_plan(stripped), orders),
        lambda: so.hand_over(orders, so.Network.equal(2, 3, current=stripped)),
    ):
        with pytest.raises(InputError, match="has '7' where the orders have '007'"):
            work()


def test_rules_and_capacities_get_a_guess():
    orders = so.Orders.from_baskets([[f"S{n:03}" for n in range(500)]])
    for sku, dc, guess in (("S001", "DC-1", "'DC1'"), ("s001", "DC1", "'S001'")):
        rules = pd.DataFrame({"sku": [sku], "dc": dc, "rule": "forbid"})
        with pytest.raises(InputError, match=f"Did you mean {guess}"):
            so.allocate(orders, so.Network.equal(3, "70%", rules=rules), "sales")
    with pytest.raises(InputError, match="write 60%"):
        so.allocate(orders, so.Network.equal(3, 60), "sales")


def test_later_orders_that_the_history_holds_are_left_out(capsys, write):
    history, later = write(ORDERS), write(ORDERS + "3,007,\n3,C,\n", "later.csv")
    answer = figures(capsys, "describe", history, "--later", later)
    assert answer["orders"] == 3 and "holds 2 orders" in answer["warnings"][0]
    renumbered = write("order,sku\n1,B\n1,C\n2,007\n2,C\n", "later.csv")
    assert figures(capsys, "describe", history, "--later", renumbered)["orders"] == 4


@pytest.mark.parametrize(
    "text",
    [
        "handleId,fieldType,name,collection,sku\np1,Product,Mug,Kitchen,\np1,Variant,,,A\n"
        "p1,Variant,,,B\n",
        "sku,product_type,categories,attribute_set_code\nA,simple,Kitchen,\nB,simple,Kitchen,\n"
        "M,configurable,Kitchen,\n",
    ],
    ids=["wix", "magento"],
)
def test_a_product_export_gives_its_variants_and_not_their_parent(write, text):
    catalog = so.read_catalog(write(text))
    assert (list(catalog.skus), list(catalog.categories)) == (["A", "B"], ["Kitchen"] * 2)


def test_a_fence_around_a_pasted_table_is_no_sku(write):
    assert list(read_catalog(write("```csv\nsku,category\nA,x\n```\n")).skus) == ["A"]
