"""Kinds of file that once were misread: late values, qualified words, weak signs and odd shapes."""

import csv
import io
import json

import pytest

import splitorder as so
from splitorder import InputError, InputWarning, read_orders

pytestmark = pytest.mark.filterwarnings("error::splitorder.InputWarning")


def test_a_status_that_is_blank_in_the_first_rows_counts(read, write):
    rows = "".join(f"{n},A,\n" for n in range(300)) + "300,B,Cancelled\n301,C,Delivered\n"
    assert read(write("order,sku,xqz\n" + rows)).endswith("A | C")


def test_a_catalogs_column_that_is_blank_in_the_first_rows_counts(write):
    rows = "".join(f"S{n:03},,{'' if n < 200 else 'xyz'[n % 3]}\n" for n in range(300))
    assert list(so.read_catalog(write("sku,category,department\n" + rows)).categories[-2:]) == [
        *"yz"
    ]


@pytest.mark.parametrize("constant", ["0", "N/A", "K1"])
def test_a_constant_column_gives_way(read, write, constant):
    rows = "".join(f"{n // 2},{constant},S{n}\n" for n in range(4))
    assert read(write("order,sku,barcode\n" + rows)) == "S0 S1 | S2 S3"


def test_the_day_of_the_export_is_not_the_orders_date(write):
    rows = "".join(f"{n},A,2025-04-01,2025-03-{n:02}\n" for n in range(1, 30))
    assert read_orders(write("order,sku,date,paid at\n" + rows)).report.columns["date"] == "paid at"


@pytest.mark.parametrize(
    "header",
    ["Seller's article", "Артикул продавца", "Vendor SKU no", "Eigene Artikelnummer", "商品.款号"],
)
def test_a_code_with_a_qualifier_beats_the_name(read, write, header):
    assert read(write(f"order,product name,{header}\n1,Tee,T-S\n1,Tee,T-M\n")) == "T-M T-S"


def test_the_sellers_own_code_beats_the_marketplaces(read, write):
    assert read(write("order,Артикул WB,Артикул продавца\n1,901,A\n1,902,B\n")) == "A B"


@pytest.mark.parametrize("form", ["202503{}", "21:15 {}/03/2025", "9:15 PM, {} Mar 2025"])
def test_dates_under_an_unknown_header_are_taken_or_offered(read, write, form):
    def dated(days):
        return write("order;sku;xqz\n" + "".join(f"{d};S{d};{form.format(d)}\n" for d in days))

    assert read(dated([16, 15, 14])) == "S14 | S15 | S16"
    (note,) = read_orders(dated([15, 16, 14])).report.notes
    assert note.endswith("`date_column='xqz'`")
    assert read(dated([15, 16, 14]), date_column="xqz") == "S14 | S15 | S16"


def test_a_deadline_on_most_orders_cancels_nothing(read, write):
    rows = "".join(f"{n},A,2025-04-0{n}\n" for n in range(1, 6))
    assert read(write("order,sku,Cancel Date\n" + rows)) == " | ".join("AAAAA")


def test_a_first_row_that_names_an_item_is_no_summary(write):
    rows = "1,,Mug\n1,B,Tea\n2,,Mug\n2,C,Jam\n"
    with pytest.warns(InputWarning, match="50% of the rows .* have no SKU"):
        read_orders(write("order,sku,item name\n" + rows))


def test_a_report_grouped_by_order(read, write):
    text = "Item,Name,Qty\nOrder: 1001,,\nA,Mug,1\nB,Tea,2\nTotal,,3\nOrder: 1002,,\nA,Mug,1\n"
    assert read(write(text)) == "A B | A"
    assert read_orders(write(text)).ids.tolist() == ["1001", "1002"]


def test_a_row_that_heads_an_order_is_no_item(read, write):
    text = "Invoice,Item,Qty\n1,Ada,\n,Mug,1\n,Tea,2\n2,Bo,\n,Mug,1\n"
    assert read(write(text)) == "Mug Tea | Mug"


def test_a_code_in_brackets_matches_the_orders(write):
    catalog = write("product,category\n[A] Mug,x\n[B] Tea,y\n", "catalog.csv")
    assert list(read_orders(write("order,sku\n1,A\n"), catalog).skus) == ["A", "B"]


def test_headings_that_are_customers_are_no_skus(read, write):
    text = ",Num,Description\nAda,,\n,1,Mug\n,1,Tea\nBo,,\n,2,Mug\n"
    assert read(write(text)) == "Mug Tea | Mug"


@pytest.mark.parametrize("first", [0, 150, 30_000])
@pytest.mark.parametrize(("inner", "outer"), [",;", ";,"])
def test_rows_that_excel_has_wrapped(write, first, inner, outer):
    lines = ["order,sku,note", *(f"{n},A,x" for n in range(first)), '-1,B,"a, b"', '-1,C,""']
    text = io.StringIO()
    csv.writer(text, delimiter=outer).writerows([line.replace(",", inner)] for line in lines)
    orders = read_orders(write(text.getvalue()))
    assert (len(orders), orders.basket(first)) == (first + 1, ["B", "C"])


def test_a_ledgers_fees_are_left_out_with_a_warning(read, write):
    rows = (
        "1,A,myynti,9\n1,B,myynti,9\n1-F,A,maksu,-1\n2,B,myynti,9\n2-F,B,maksu,-1\n3,A,myynti,9\n"
    )
    with pytest.warns(InputWarning, match="rows of 'maksu' were left out") as told:
        assert read(write("order,sku,laji,amount\n" + rows)) == "A B | B | A"
    assert len(told) == 1


def test_rounded_ids_that_may_merge_have_two_ways_past(read, write):
    path = write("order,sku\n1,A\n2,B\n3,A\n1.2E+15,B\n1.2E+15,C\n")
    with pytest.raises(InputError, match=r"drop='order=\*E\+\*'.*accept: rounded ids"):
        read_orders(path)
    assert read(path, drop="order=*E+*") == "A | B | A"
    mapping = write("orders: {columns: {order: order, sku: sku}, accept: rounded ids}", "m.yml")
    assert len(so.read(path, mapping)) == 4


def test_one_id_with_several_customers_is_questioned(read, write):
    path = write("order,sku,customer id\n1,A,7\n1,B,8\n2,A,7\n")
    with pytest.warns(InputWarning, match=r"several customers.*\['order', 'customer id'\]"):
        read_orders(path)
    assert read(path, order_column=["order", "customer id"]) == "A | B | A"


@pytest.mark.parametrize("key", ["9{:04}", "{:x}z"])
def test_keys_that_are_data_make_no_columns(write, key):
    orders = [{"id": n, "items": ["A"], "by": {key.format(n): {"via": "ups"}}} for n in range(3000)]
    assert len(so.detect(write(json.dumps(orders), "a.json")).orders[0].header) < 5


def test_a_long_cell_matters_only_in_a_column_that_is_used(read, write):
    rows = "".join(f"{n},A,x\n" for n in range(50))
    assert read(write(f"order,sku,n\n{rows}50,B,{'x' * 2**21}\n")).endswith("A | B")
