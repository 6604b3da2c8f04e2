"""A mapping saved from one month's files never misreads the next month's in silence."""

from decimal import Decimal

import pandas as pd
import pytest

import splitorder as so
from splitorder import InputError

pytestmark = pytest.mark.filterwarnings("error::splitorder.InputWarning")


@pytest.fixture
def later(write, saved):
    def later(head, first, second):
        mapping = saved(write(f"{head}\n{first}", "june.csv"))
        return so.read(write(f"{head}\n{second}", "july.csv"), mapping)

    return later


@pytest.mark.parametrize(
    ("column", "first", "second"),
    [
        ("Is Cancelled", "", "yes"),
        ("Status", "", "Cancelled"),
        ("Refund Status", "", "Approved"),
        ("Line Type", "Product", "Shipping"),
    ],
)
def test_a_value_that_the_first_month_lacked_stops_the_run(later, column, first, second):
    with pytest.raises(InputError, match=f"does not list: '{second}'"):
        later(f"order,sku,{column}", f"1,A,{first}\n", f"2,A,{second}\n")


def test_columns_that_were_blank_are_read_once_they_are_filled(later):
    orders = later("order,sku,qty,qty cancelled,price,warehouse", "1,A,1,,,\n", "2,A,3,1,5,n\n")
    assert orders.to_frame().to_numpy().tolist() == [["2", "A", 2, 5, "n"]]


def test_what_holds_for_a_whole_order_does_so_although_the_first_had_one_line(later):
    orders = later(
        "order,sku,order status", "1,A,paid\n2,A,void\n", "3,A,void\n,B,\n4,A,paid\n,C,\n"
    )
    assert (orders.ids.tolist(), orders.basket(0)) == (["4"], ["A", "C"])


def test_files_told_apart_by_name_do_not_lend_their_format_to_another(write, saved):
    head = "order,sku,date\n"
    files = [write(head + "1,A,14/06/2025\n", "uk.csv"), write(head + "2,A,06/14/2025\n", "us.csv")]
    with pytest.raises(InputError, match=r"nothing for us_july\.csv"):
        so.read(write(head + "3,A,07/01/2025\n", "us_july.csv"), saved(files))


def test_a_file_takes_the_part_that_has_most_of_its_columns(write, saved):
    text = "order,sku,status\n2,B,paid\n3,C,void\n"
    mapping = saved([write("order,sku\n1,A\n", "a.csv"), write(text, "b.csv")])
    assert so.read(write(text, "c.csv"), mapping).skus.tolist() == ["B"]


def test_last_months_table_of_orders_is_refused(write, saved):
    heads = write("order,status\n1,paid\n", "heads.csv")
    mapping = saved([write("order,sku\n1,A\n", "lines.csv"), heads])
    with pytest.raises(InputError, match="none of the lines' orders"):
        so.read([write("order,sku\n2,A\n", "lines.csv"), heads], mapping)


@pytest.mark.parametrize(
    ("head", "first", "second", "units"),
    [
        ("SKU,North,South,East", "A,1,2,\n", "A,1,2,3\n", [[1, 2, 3]]),
        ("sku,dc,qty,date", "A,n,1,2025-06-30\n", "A,n,5,2025-07-30\nA,n,2,2025-07-31\n", [[2]]),
        ("sku,dc,qty", "A,Reno,1\n", "A,Reno,5\nA,RENO,2\nA,Reno,-1\n", [[6]]),
    ],
)
def test_a_later_stock_report(write, saved, head, first, second, units):
    mapping = saved(plan=write(f"{head}\n{first}"))
    assert so.read_plan(write(f"{head}\n{second}"), mapping=mapping).units.tolist() == units


def test_a_plain_plans_mapping_gives_only_its_locations(write, workbook, saved):
    mapping = so.Mapping.load(saved(plan=write("sku,dc\nA,n\nA,s\n")))
    mapping.plan.locations["s"] = "n"
    handed_over = workbook({"Summary": [["x"]], "Plan": [["sku", "dc"], ["B", "s"]]})
    assert so.read_plan(handed_over, mapping=mapping).to_dict() == {"n": ["B"]}
    report = write("SKU,DC,On hand\nA,n,0\nB,n,1\n")
    assert so.read_plan(report, mapping=mapping).to_dict() == {"n": ["B"]}


def test_a_mapping_may_make_every_row_of_a_report_a_placement(write, saved):
    report = write("sku,dc,on hand\nA,n,0\nB,n,1\n")
    mapping = so.Mapping.load(saved(plan=report))
    del mapping.plan.columns["units"]
    assert so.read_plan(report, mapping=mapping).to_dict() == {"n": ["A", "B"]}


def test_keep_replaces_the_mappings_own(write, saved):
    path = write("order,sku,country\n1,A,UK\n2,B,IE\n")
    for option in ({"keep": "country=UK"}, {"drop": "country=IE"}):
        orders = so.read_orders(path, mapping=saved(path, **option), keep="country=IE")
        assert orders.skus.tolist() == ["B"]


def test_one_workbook_holds_the_orders_and_the_catalog(read, workbook):
    path = workbook({"June": [["order", "sku"], [1, "A"]], "Catalog": [["sku"], ["A"], ["B"]]})
    assert read(path, path, sheet="*") == "A"


def test_one_columns_numbers_do_not_decide_anothers(write):
    prices = [Decimal("5.000"), Decimal("8.500")]
    frame = pd.DataFrame({"order": 1, "sku": [*"AB"], "qty": [1, 2], "price": prices})
    assert so.read_orders(frame).lines.prices.tolist() == [5, 8.5]
    frame = frame.assign(qty=[1.125, 2], price="2,50 €")
    assert so.read_orders(frame).units.tolist() == [1.125, 2]
    catalog = write('sku,volume,cost,forecast\nA,1.125,"2,50",10\nB,2,"3,10",20\n')
    assert so.read_catalog(catalog).volumes.tolist() == [1.125, 2]
