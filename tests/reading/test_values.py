"""Columns that are judged by their values, where their headers mislead or say nothing."""

import json

import pandas as pd
import pytest
from command_line import figures, run

from splitorder import InputError, InputWarning, detect, read_catalog, read_orders, read_plan

pytestmark = pytest.mark.filterwarnings("error::splitorder.InputWarning")

# Two sizes of one product in each order. "hinta" is the price, and "tunnus" the variant's code.
SIZES = "order,product id,hinta,tunnus\n" + "".join(
    f"{n},7{n % 3},1{n % 3}{size},T{n % 3}-{size}\n" for n in range(9) for size in (1, 2)
)


def test_a_products_id_that_merges_variants_is_questioned(read, write):
    with pytest.warns(InputWarning) as told:
        assert read(write(SIZES)).startswith("70 | 71")
    assert str(told[0].message).endswith("If those are stocked apart: `sku_column='tunnus'`")
    assert read(write(SIZES), sku_column="tunnus").startswith("T0-1 T0-2 | T1-1 T1-2")


def test_a_column_of_variants_that_some_items_lack_joins_the_product(write):
    with pytest.warns(InputWarning) as told:
        read_orders(write(SIZES + "20,90,5,\n"))
    assert "`sku_column=['product id', 'tunnus']`" in str(told[0].message)


def test_a_cancellation_date_strikes_no_line_that_has_a_status_of_its_own(read, write):
    text = "order,sku,status,cancelled at\n1,A,cancelled,2025-03-01\n1,B,delivered,\n"
    assert read(write(text)) == "B"
    text = "order,sku,payment status,cancelled at\n1,A,paid,2025-03-01\n1,B,paid,\n2,C,paid,\n"
    assert read(write(text)) == "C"


def test_a_log_of_events(read, write):
    head = "order,sku,transaction type\n1,A,Shipment\n2,B,Cancel\n"
    assert read(write(head + "1,A,Refund\n")) == "A"
    assert read(write(head + "2,B,Shipment\n")) == "A | B"
    assert read(write(head + "2,B,Sale\n")) == "A"
    assert read(write(head + "2,B,Sale\n2,B,Sale\n")) == "A | B"
    with pytest.warns(InputWarning, match="may be a status: .*'Peruttu'"):
        read(write(head + "3,C,Peruttu\n"))


@pytest.mark.parametrize(
    "status", ["Undeliverable", "Delivery failed", "Not Delivered", "Unshippable", "배송취소"]
)
def test_an_ordinary_word_does_not_vouch_for_a_status_that_undoes(write, status):
    with pytest.warns(InputWarning, match=f"not known: '{status}'"):
        read_orders(write(f"order,sku,status\n1,A,shipped\n2,B,{status}\n"))


def test_statuses_under_a_header_that_seems_harmless_are_shown_and_kept(read, write):
    rows = "1,A,Delivered\n2,B,Cancelled\n3,C,Delivered\n"
    with pytest.warns(InputWarning, match="may be a status: .*'Cancelled' in 1 order"):
        assert read(write("order,sku,reason for entry\n" + rows)) == "A | B | C"


def test_an_order_column_that_is_mostly_one_value_gives_way(write):
    rows = "".join(f"1,{n // 2},S{n}\n" for n in range(40))
    assert len(read_orders(write("order,transaction id,sku\n" + rows))) == 20


def test_dashes_are_no_sku(read, write):
    assert read(write("order,sku\n1,--\n1,A\n1,B\n")) == "A B"


def test_a_buyers_name_is_no_order_id(read, write):
    assert read(write("receipt id,name,item sku\n1,Ada,A\n2,Ada,B\n")) == "A | B"
    orders = [{"name": "Ada", "items": [{"sku": sku}]} for sku in "AB"]
    assert read(write(json.dumps(orders), "orders.json")) == "A | B"


def test_sales_that_share_a_pack_are_one_order(read, write):
    sales = [
        {"id": n, "pack_id": pack, "date_closed": "2025-03-01", "order_items": [{"sku": sku}]}
        for n, pack, sku in ((1, 77, "A"), (2, 77, "B"), (3, None, "C"), (4, None, "D"))
    ]
    assert read(write(json.dumps({"results": sales}), "orders.json")) == "A B | C | D"


def test_a_status_in_an_items_own_list(read, write):
    states = {"A": ["Shipped"], "B": ["Cancelled"], "C": ["Cancelled", "Shipped"]}
    items = [{"sku": s, "statuses": [{"status": each} for each in states[s]]} for s in states]
    assert read(write(json.dumps([{"id": 1, "items": items}]), "orders.json")) == "A C"


def test_a_dated_table_of_something_else_is_passed_over(read, write):
    write("customer,payment date,amount\n7,2025-03-01,5\n", "dump/payments.csv")
    folder = write("order,sku\n1,A\n", "dump/lines.csv").parent
    with pytest.warns(InputWarning, match="Passed over 'payments.csv'"):
        assert read(folder) == "A"


def test_a_catalogs_skus_are_in_the_column_that_matches_the_orders(write):
    orders = write("order,sku\n1,A\n1,B\n")
    catalog = write("product id,viite,category\n1,A,x\n2,B,y\n3,C,y\n", "catalog.csv")
    with pytest.warns(InputWarning, match="'viite' holds the orders' SKUs"):
        assert list(read_orders(orders, catalog).skus) == ["A", "B", "C"]
    listed = write('sku\nA\n"B,C"\n', "catalog.csv")
    assert "lists several in one cell" in read_orders(orders, listed).report.notes[0]


def test_a_catalogs_sku_column_stands_if_any_of_it_is_sold_or_the_rival_is_only_numbers(write):
    old = "".join(f"OLD{n},{'AB'[n % 2]}\n" for n in range(120))
    catalog = write(f"sku,replaced by\n{old}A,\nB,\n", "catalog.csv")
    assert len(read_orders(write("order,sku\n1,A\n1,B\n"), catalog).skus) == 122
    numbered = write("sku,position\nA,1\nB,2\n", "catalog.csv")
    with pytest.raises(InputError, match="not in the catalog"):
        read_orders(write("order,sku\n1,1\n1,2\n"), numbered)


def test_a_parent_that_the_orders_hold_stays_in_the_catalog(read, write):
    catalog = write("Type,SKU,Parent\nvariable,M,\nvariation,A,M\n", "catalog.csv")
    assert read(write("order,sku\n1,M\n1,A\n"), catalog) == "A M"


def test_moves_are_no_plan(write):
    with pytest.raises(InputError, match="lists moves"):
        read_plan(write("wave,action,sku,dc\n1,add,A,north\n1,remove,A,south\n"))


def test_a_parquet_file_may_have_lists_in_a_column_that_is_not_used(read, tmp_path):
    frame = pd.DataFrame({"order": [1, 1], "sku": ["A", "B"], "x": [["a"], ["b", "c"]]})
    frame.to_parquet(tmp_path / "orders.parquet")
    assert read(tmp_path / "orders.parquet") == "A B"


def test_variants_below_their_products_row_take_its_category(write):
    text = "Product ID [Non Editable],SKU,Categories\np1,A,x\n,B,\np2,C,\n,D,\n"
    assert list(read_catalog(write(text)).categories) == ["x", "x", "", ""]


def test_stock_under_an_unknown_header_is_not_passed_in_silence(write):
    rows = "A,north,5\nA,south,0\nB,north,0\nB,south,2\n"
    with pytest.warns(InputWarning, match="whatever its numbers in 'saldo'.*name it as 'units'"):
        read_plan(write("sku,dc,saldo\n" + rows))
    plan = read_plan(write("sku,dc,stock\n" + rows))
    assert plan.to_dict() == {"north": ["A"], "south": ["B"]}


def test_quantities_are_no_dcs_where_each_sku_has_several_rows(write):
    with pytest.raises(InputError, match="has no column 'dc'"):
        read_plan(write("sku,paikka,saldo,vapaa\nA,n,5,5\nA,s,0,0\nB,n,0,0\nB,s,2,1\n"))


def test_each_stores_stock_is_told_from_its_other_numbers(write):
    text = "SKU,Sold by weight,Track stock,In stock [N],Low stock [N],In stock [S]\n"
    text += "A,N,Y,5,2,0\nB,N,Y,0,2,1\n"
    assert read_plan(write(text)).to_dict() == {"In stock [N]": ["A"], "In stock [S]": ["B"]}


def test_shelves_are_questioned_as_dcs(write):
    with pytest.warns(InputWarning, match="If they are shelves"):
        read_plan(write("sku,dc\nA,Reno/Stock/Cold room\nB,Reno/Stock/Yard\n"))
    assert len(read_plan(write("sku,dc\nA,US/NJ/Edison\nB,US/CA/Fontana\n")).dcs) == 2


@pytest.mark.parametrize("header", ["Size (US)", "variant_title", "koko"])
def test_sizes_in_a_column_of_their_own_can_join_the_sku(read, write, header):
    path = write(f"order,product_title,{header}\n1,Tee,S\n1,Tee,M\n2,Tee,L\n2,Mug,\n")
    for named in (None, "product_title"):
        with pytest.warns(InputWarning, match="may merge a product's variants") as told:
            assert read(path, sku_column=named) == "Tee | Mug Tee"
        assert str(told[0].message).endswith(f"`sku_column=['product_title', {header!r}]`")
    assert read(path, sku_column=["product_title", header]) == "Tee / M Tee / S | Mug Tee / L"


def test_the_command_joins_a_products_columns(capsys, write):
    path = write("order,product,size\n1,Tee,S\n1,Tee,M\n")
    assert "--sku-column product --sku-column size" in run(capsys, "describe", path).err
    both = figures(capsys, "describe", path, "--sku-column", "product", "--sku-column", "size")
    assert both["skus"] == 2


def test_options_that_a_sku_settles_or_that_a_buyer_wrote_are_not_advised(read, write):
    assert read(write("order,sku,size\n1,A,S\n2,A,S\n2,B,M\n")) == "A | A B"
    engraved = "".join(f"{n},A,For Ada {n}\n" for n in range(200))
    assert len(read_orders(write("order,sku,variations\n" + engraved))) == 200


def test_a_customers_id_is_questioned_as_the_orders_when_no_date_is_known(read, write):
    path = write("t_dat,customer_id,sku\n2025-03-01,7,A\n2025-03-01,7,B\n2025-04-01,7,C\n")
    with pytest.warns(InputWarning, match="seems to name customers"):
        assert read(path, order_column="customer_id") == "A B C"
    assert read(path, order_column=["customer_id", "t_dat"]) == "A B | C"


def test_dates_under_an_unknown_header_are_offered(write):
    path = write("order,sku,päivä,birth\n1,A,14.03.2025,01.02.1980\n")
    assert read_orders(path).report.notes[0].endswith("`date_column='päivä'`")
    assert not read_orders(path, date_column="päivä").report.notes
    assert not read_orders(path, date_column="none").report.notes
    assert not read_orders(write("order,sku,syntymä\n1,A,01.02.1980\n")).report.notes


def test_an_orders_second_name_is_no_sku(read, write):
    write("id_order,reference,status\n1,XKB,shipped\n2,OHS,cancelled\n", "dump/orders.csv")
    lines = write("id_order,product_reference\n1,A\n1,B\n2,A\n", "dump/order_detail.csv")
    assert read(lines.parent) == "A B"


def test_a_status_may_be_a_long_code_but_no_phone_number(write):
    with pytest.warns(InputWarning, match="not known: '12345' in 2 orders, '12349' in 1"):
        read_orders(write("order,sku,order_status_id\n1,A,12345\n2,A,12345\n3,B,12349\n"))
    with pytest.warns(InputWarning, match="are not shown"):
        read_orders(write("order,sku,status\n1,A,shipped\n2,A,5551234567\n"))


def test_a_reason_for_rejection_is_pointed_out(write):
    with pytest.warns(InputWarning, match="filled in 1 row"):
        read_orders(write("order,sku,Reason for Rejection\n1,A,\n2,B,Too expensive\n"))


def test_quotes_and_returns_among_a_systems_documents_are_left_out(read, write):
    rows = "Order,1,A\nQuote,2,B\nReturn Order,3,C\nCredit Memo,4,D\n"
    assert read(write("Document Type,Document No.,sku\n" + rows)) == "A"


def test_names_in_capitals_are_not_shown(write):
    rows = "".join(f"{n},A,{'MARIA ZABREK' if n else 'INES DRASKO'}\n" for n in range(6))
    with pytest.warns(InputWarning, match="are not shown"):
        assert "ZABREK" not in str(read_orders(write("order,sku,myyjä\n" + rows)).report)


def test_a_catalogs_ids_serve_if_the_orders_hold_those_and_not_its_skus(read, write):
    catalog = write("id,sku\n13,EB8C\n14,A1F0\n", "catalog.csv")
    with pytest.warns(InputWarning, match="'id' holds the orders' SKUs"):
        assert read(write("order,product_id\n1,13\n1,14\n"), catalog) == "13 14"


def test_amazons_volumes_are_set_aside_if_some_are_rounded_to_zero(write):
    with pytest.warns(InputWarning, match="capacity counts SKUs.*row 3"):
        assert read_catalog(write("sku,per-unit-volume\nA,0.02\nB,0.00\n")).volumes is None
    assert list(read_catalog(write("sku,per-unit-volume\nA,0.02\n")).volumes) == [0.02]


def test_movements_of_stock_are_no_plan(write):
    rows = "".join(f"{sku},north,5\n{sku},north,-5\n" for sku in "ABCDEF")
    with pytest.raises(InputError, match="list movements of stock"):
        read_plan(write("sku,dc,quantity\n" + rows))


def test_a_pivots_planning_numbers_are_no_dcs(write):
    with pytest.warns(InputWarning, match="If one of those is no DC, ignore it"):
        plan = read_plan(write("sku,North,South,Reorder Point,MOQ\nA,1,0,5,6\nB,0,2,5,6\n"))
    assert plan.dcs == ("North", "South")


def test_a_key_of_several_columns_needs_its_first(write):
    path = write("order,member,date,product,size,sku\n1,,2025-03-01,,S,A\n2,,2025-03-01,,M,B\n")
    with pytest.raises(InputError, match=r"'product' of .* is blank"):
        read_orders(path, sku_column=["product", "size"])
    with pytest.raises(InputError, match=r"'member' of .* is blank"):
        read_orders(path, order_column=["member", "date"])


def test_each_bin_of_a_ledger_has_its_own_last_day(write):
    rows = "A,north,40,2025-03-14,1\nA,north,0,2025-03-15,2\nB,north,1,2025-03-14,1\n"
    assert read_plan(write("sku,dc,stock,count date,bin\n" + rows)).units.tolist() == [[40], [1]]
    assert read_plan(write("sku,dc,stock,count date,page\n" + rows)).to_dict() == {"north": ["B"]}


def test_an_oversold_location_is_no_list_of_movements(write):
    rows = "".join(f"{sku},north,5\n{sku},dropship,-5\n" for sku in "ABCDEF")
    assert read_plan(write("sku,dc,quantity\n" + rows)).dcs == ("north",)


def test_a_catalog_joins_the_columns_that_the_orders_do(read, write):
    path = write("order,sku,size\n1,T,S\n1,T,M\n1,MUG,\n")
    catalog = write("sku,size,category\nT,S,x\nT,M,x\nT,L,x\nMUG,,y\n", "catalog.csv")
    orders = read_orders(path, catalog, sku_column=["sku", "size"])
    assert list(orders.skus) == ["MUG", "T / L", "T / M", "T / S"] and orders.sizes.sum() == 3


def test_a_catalog_that_lacks_much_of_the_orders_is_warned_of(write):
    path = write("order,sku\n" + "".join(f"{n},A\n{n},B\n" for n in range(30)))
    with pytest.warns(InputWarning, match="The catalog lacks 1 SKU"):
        read_orders(path, write("sku\nA\n", "catalog.csv"))


def test_a_catalogs_row_numbers_do_not_stand_in_for_skus_that_lost_their_zeros(write):
    catalog = write("id,sku\n1,0002\n2,0001\n", "catalog.csv")
    with pytest.raises(InputError, match="leading zeros"):
        read_orders(write("order,product_id\n1,1\n1,2\n"), catalog)


@pytest.mark.parametrize(
    "option",
    [
        lambda order, sku: "SML"[order % 3],
        lambda order, sku: ("Blue", "blue")[(order + sku) % 2] if sku % 2 else "Red",
        lambda order, sku: "Navy" if sku == 0 and order > 9 else ("Blue", "Red")[sku % 2],
        lambda order, sku: f"Personalization: {'AB'[order % 2]}" if sku % 2 else "Plain",
    ],
    ids=["the parcel's", "letter case", "one renamed", "the buyer's words"],
)
def test_options_that_make_no_variants(write, option):
    rows = [f"{n},S{sku},{option(n, sku)}\n" for n in range(20) for sku in range(10)]
    assert len(read_orders(write("order,sku,size\n" + "".join(rows))).skus) == 10


def test_a_products_type_is_no_documents(read, write):
    assert read(write("order,sku,product type\n1,A,Quote\n1,B,Map\n")) == "A B"


def test_a_status_name_is_no_persons_name(read, write):
    assert read(write("order,sku,statusName\n1,A,Shipped\n2,B,Cancelled\n")) == "A"


def test_a_status_under_a_personal_header_is_pointed_out_but_not_shown(read, write):
    rows = "1,A,toimitettu\n2,B,peruttu\n3,C,toimitettu\n"
    with pytest.warns(InputWarning, match="'Customer order status' .* are not shown"):
        read(write("order,sku,Customer order status\n" + rows))
    assert read(write("order,sku,Marital status\n" + rows)) == "A | B | C"


@pytest.mark.parametrize("header", ["Ort der Bestellung", "都道府県(名称)", "性別(名称)"])
def test_places_and_sex_are_not_shown_as_statuses(read, write, header):
    assert read(write(f"order,sku,{header}\n1,A,aa\n2,B,aa\n3,C,bb\n")) == "A | B | C"


@pytest.mark.parametrize("unset", ["0001-01-01T00:00:00", "1/1/1900", "Jan  1 1900", "9999-12-31"])
def test_a_databases_unset_date_cancels_nothing(read, write, unset):
    assert read(write(f"order,sku,cancelDate\n1,A,{unset}\n2,B,2025-03-01\n")) == "A"


@pytest.mark.parametrize("stem", ["Product Item", "Artikel"])
def test_numbered_columns_of_skus_are_all_read(read, write, stem):
    assert read(write(f"order id,{stem} 1 SKU,{stem} 2 SKU\n1,A,B\n2,C,\n")) == "A B | C"


def test_a_lines_barcode_is_surer_than_its_name(read, write):
    head = "Order Lines/Order Ref,Order Lines/Product/Name,Order Lines/Product/Barcode\n"
    assert read(write(head + "S/1,Tee,4001\nS/1,Tee,4002\n")) == "4001 4002"


def test_a_plan_of_several_days_is_questioned(write):
    head = "dc,sku,date\nNorth,A,2025-03-01\n"
    assert read_plan(write(head + "North,B,2025-03-01\n")).to_dict() == {"North": ["A", "B"]}
    with pytest.warns(InputWarning, match="whatever its 'date'"):
        read_plan(write(head + "North,B,2025-03-02\n"))


def test_a_catalogs_guessed_encoding_is_in_its_mapping(write):
    catalog = write("sku,name\nA,Věc\n", "catalog.csv", "cp1250")
    mapping = detect(catalog=catalog)
    assert mapping.catalog.encoding == "cp1252"
    mapping.catalog.encoding = "cp1250"
    assert list(read_catalog(catalog, mapping=mapping).names) == ["Věc"]


@pytest.mark.parametrize("when", ["2025-03-01 1900", "2025-03-01 08:00:00.1970"])
def test_a_time_of_day_is_no_unset_year(read, write, when):
    assert read(write(f"order,sku,cancelDate\n1,A,\n2,B,{when}\n")) == "A"


@pytest.mark.parametrize("header", ["Marital Status Name", "Customer Status Name"])
def test_a_persons_status_is_never_shown(read, write, recwarn, header):
    assert read(write(f"order,sku,{header}\n1,A,good\n2,B,good\n3,C,poor\n")) == "A | B | C"
    assert not any("poor" in str(warning.message) for warning in recwarn)


def test_an_order_code_is_the_id_only_where_nothing_is_surer(read, write):
    assert read(write("Web order code,sku\n1,A\n1,B\n")) == "A B"
    assert read(write("Invoice,sku,Maker order code\n1,A,x1\n1,B,x2\n")) == "A B"


def test_an_id_that_goes_with_the_product_is_questioned(read, write):
    rows = "".join(f"{row // 2},K{row % 7},{row % 7 + 500}\n" for row in range(40))
    with pytest.warns(InputWarning, match="always with the same 'Maker order number'"):
        read(write("Invoice,sku,Maker order number\n" + rows))


def test_levels_of_a_product_are_not_an_orders_items(read, write):
    assert read(write("order id,Item,Tier 1 SKU,Tier 2 SKU\n1,A,P,Q\n1,B,P,Q\n")) == "A B"


def test_a_null_sku_is_no_fee(write):
    rows = "".join(f"{n},K{n + 100}\n{n},NULL\n" for n in range(60))
    (note,) = read_orders(write("order,sku\n" + rows)).report.notes
    assert note.startswith("'NULL' counts as one SKU")


def test_a_code_is_an_apis_answer_only_beside_several_orders(read, write):
    orders = '{"orderId": 1, "items": ["A", "B"]}, {"orderId": 2, "items": ["C"]}'
    assert read(write(f'{{"code": 200, "data": [{orders}]}}', "all.json")) == "A B | C"
    items = '{"order": 1, "sku": "A"}, {"order": 2, "sku": "B"}'
    one = write(f'{{"code": "X7", "entries": [{items}]}}', "one.json")
    assert read(one, order_column="order id") == "A B"


def test_a_table_of_orders_under_another_header(read, write):
    heads = write("order_id,order_status\n1,COMPLETE\n2,CANCELED\n", "orders.csv")
    write("order_item_order_id,sku\n1,A\n2,B\n", "items.csv")
    assert read(heads.parent) == "A"
    with pytest.warns(InputWarning, match="Passed over 'orders.csv'.* add it in a `mapping`"):
        assert read(heads.parent, order_column="order_item_order_id") == "A | B"
