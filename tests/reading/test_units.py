"""Each line's units, price and DC, and which lines count as shipped."""

import pytest
from command_line import figures

import splitorder as so
from splitorder import InputError, InputWarning, read_orders

pytestmark = pytest.mark.filterwarnings("error::splitorder.InputWarning")


def test_repeated_lines_add_up_and_keep_each_dc(capsys, write):
    rows = "1,A,2,3.00,north\n1,B,1,,south\n1,A,1,6.00,south\n2,A,,5,\n"
    path = write("order,sku,qty,unit price,Warehouse\n" + rows)
    orders = read_orders(path)
    assert orders.matrix.toarray().tolist() == [[1, 1], [1, 0]]
    assert orders.to_frame().fillna(0).to_numpy().tolist() == [
        ["1", "A", 2, 4, "north"],
        ["1", "A", 1, 4, "south"],
        ["1", "B", 1, 0, "south"],
        ["2", "A", 1, 5, ""],
    ]
    answer = figures(capsys, "describe", path)
    assert (answer["units"], answer["units_by_dc"]) == (5, {"north": 2, "south": 2})


def test_without_quantities_each_row_is_a_unit(write):
    orders = read_orders(write("order,sku\n1,A\n1,A\n1,B\n"))
    assert (orders.units.tolist(), orders.lines.has_quantities) == ([2, 1], False)


def test_exports_that_overlap_do_not_double_the_units(write):
    old = write("order,sku,qty\n1,A,2\n1,A,1\n2,B,5\n", "1.csv")
    new = write("order,sku,qty\n1,A,2\n1,A,1\n2,B,4\n3,C,1\n", "2.csv")
    assert read_orders([old, new]).units.tolist() == [3, 4, 1]


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ('order,sku,qty\n1,A,"1,200"\n1,B,3\n', [1200, 3]),
        ("order;sku;qty\n1;A;1.200\n1;B;3\n", [1200, 3]),
        ("order,sku,qty\n1,A,1.200\n1,B,3\n", [1200, 3]),
        ("order;sku;qty\n1;A;1 200\n1;B;0,5\n", [1200, 0.5]),
        ("order;sku;qty\n1;A;2,000\n1;B;3,000\n", [2, 3]),
        ("order\tsku\tqty\n1\tA\t2,000\n1\tB\t3,000\n", [2, 3]),
        ("order,sku,qty,price\n1,A,2.000,5\n1,B,3.000,6\n", [2, 3]),
        ("order,sku,qty,price\n1,A,1.250,2.5\n1,B,3,1\n", [1.25, 3]),
        ('order,sku,qty\n1,A,"1,200.00"\n1,B,2 pcs\n', [1200, 2]),
        ("order,SKU 1,Qty 1,SKU 2,Qty 2\n1,A,2,B,3\n2,A,4,,\n", [2, 3, 4]),
        ("order,line items,qty\n1,A,1\n2,B,-1\n3,C,0\n", [1]),
        ("order,line items\n1,2x A|3x B\n", [2, 3]),
        ("A,B,C\n2,1,0\n0,0,1\n0,0,1\n", [2, 1, 1, 1]),
        ('id,x\n1,"[{""sku"": ""A"", ""qty"": 2}, {""sku"": ""B"", ""qty"": 3}]"\n', [2, 3]),
        ("order,items\n1,\"[{'sku': 'A', 'quantity': 2}]\"\n", [2]),
        ("order,sku,qty,qty canceled,qty refunded,qty shipped\n1,A,5,1,0,4\n1,B,3,0,1,0\n", [4, 2]),
    ],
)
def test_quantities(read, write, text, units):
    read(path := write(text))
    assert read_orders(path).units.tolist() == units


def test_a_quantity_in_doubt_is_warned_of_and_stops_a_mapping(write, saved):
    mapping = saved(write("order,sku,qty\n1,A,2\n"))
    for cell, message in (("1.125", "decimal-mark"), ("many", "is no number")):
        path = write(f"order,sku,qty\n1,A,{cell}\n1,B,3\n")
        with pytest.warns(InputWarning, match=message):
            read_orders(path)
        with pytest.raises(InputError, match=f"row 2.*{message}"):
            so.read(path, mapping)


@pytest.mark.parametrize(
    ("header", "cells", "prices"),
    [
        ("order,sku,qty,Line total", ("10", "9"), [5, 3]),
        ("amazon-order-id,sku,quantity,item-price", ("10", "9"), [5, 3]),
        ("order,sku,qty,Price", ("$10", "$9"), [10, 9]),
        ("order,sku,qty,Total", ("19", "19"), None),
    ],
)
def test_a_price_is_for_one_unit(write, header, cells, prices):
    found = read_orders(write("{}\n1,A,2,{}\n1,B,3,{}\n".format(header, *cells))).lines.prices
    assert (found if found is None else found.tolist()) == prices


@pytest.mark.parametrize(
    ("header", "cells", "is_dc"),
    [
        ("shipped_from", "n s n s", True),
        ("Fulfillment Center", "n s n s", True),
        ("Warehouse", "A-01-03 A-02-01 B-01-01 B-07-02", False),
        ("Warehouse", "web Amazon web POS", False),
        ("Warehouse Location", "n s n s", False),
        ("Bin", "n s n s", False),
        ("fulfillment-channel", "Amazon Merchant Amazon Merchant", False),
    ],
)
def test_a_bin_or_a_sales_channel_is_no_dc(write, header, cells, is_dc):
    rows = "".join(f"{n},A,{cell}\n" for n, cell in enumerate(cells.split()))
    path = write(f"order,sku,{header}\n{rows}")
    assert ("dc" in read_orders(path).report.columns) == is_dc
    assert set(read_orders(path, dc_column=header).lines.dcs) == set(cells.split())
    assert read_orders(path, dc_column="none").lines is None


@pytest.mark.parametrize(
    ("header", "cells", "counts"),
    [
        ("status", "Returned", True),
        ("status", "Shipped - Returned to Seller", True),
        ("status", "Refunded", False),
        ("Status Description", "Cancelled", False),
        ("Customer Order Status", "Cancelled", False),
        ("status,fulfillment status", "Refunded,fulfilled", True),
        ("status,fulfillment status", "Refunded,unfulfilled", False),
        ("status,shipped at", "Refunded,2025-03-01", True),
        ("status,tracking number", "Refunded,1Z999", True),
        ("status,shipped at", "Cancelled,2025-03-01", False),
        ("returned", "yes", True),
        ("return reason", "too small", True),
        ("return status", "Approved", True),
        ("refund status", "Approved", False),
        ("is return", "yes", False),
        ("status", "Credit note", False),
        ("transaction type", "Return", False),
        ("qty,status", "-1,Returned", False),
        ("qty,qty returned", "1,1", True),
        ("qty,qty refunded", "1,1", False),
        ("qty,qty refunded,qty shipped", "1,1,1", True),
        ("qty,Quantity (- Refund)", "1,0", False),
    ],
)
def test_a_line_counts_if_it_was_sent(read, write, header, cells, counts):
    path = write(f"order,sku,{header}\n1,A,{cells}\n2,B{',' * header.count(',')},\n")
    assert read(path, date_column="none") == ("A | B" if counts else "B")


def test_a_returns_own_row_adds_no_units(write):
    rows = "1,A,2,Sale\n1,B,1,Sale\n1,A,1,Return\n2,A,1,Return\n"
    for header in ("status", "Type", "xqz"):
        assert read_orders(write(f"order,sku,qty,{header}\n{rows}")).units.tolist() == [2, 1]


def test_a_refunded_order_of_shopify_counts_whole_if_it_was_fulfilled(read, write):
    head = "Name,Financial Status,Fulfillment Status,Lineitem sku\n"
    rows = "#1,refunded,fulfilled,A\n#1,,,B\n#2,refunded,unfulfilled,A\n#2,,,C\n"
    assert read(write(head + rows)) == "A B"


def test_a_sheet_of_returns_takes_no_order_away(read, workbook):
    orders = [["Order ID", "Ship Date", "Product ID"], *[[n, "2025-03-01", "A"] for n in (1, 2)]]
    sheets = {"Orders": orders, "People": [["Person"], ["Ada"]]}
    assert read(workbook(sheets | {"Returns": [["Returned", "Order ID"], ["Yes", 2]]})) == "A | A"


def test_a_later_refund_does_not_undo_what_an_earlier_export_shows_as_sent(read, write):
    old = write("order,sku,status\n1,A,shipped\n2,B,paid\n", "1.csv")
    new = write("order,sku,status\n1,A,refunded\n2,B,refunded\n", "2.csv")
    assert read([old, new]) == "A"
