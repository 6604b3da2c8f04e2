"""Exports as shops write them. All rows are made up."""

import pytest

from splitorder._support.errors import InputError, InputWarning
from splitorder.reading import read_orders

PLAIN = "00731 731 | 00731 NA TEA-2 | CUP | 1E5 TEA-2 | 1E5 731 CUP NA"
DAYS = ["2025-03-04", "2025-03-05", "2025-03-14", "2025-03-21", "2025-04-02"]


@pytest.mark.parametrize(
    ("name", "left_out"),
    [
        ("plain.csv", {}),
        ("amazon.txt", {"cancelled": 4}),
        ("baskets.dat", {}),
        ("chinese.csv", {"cancelled": 3}),
        ("ebay.csv", {"no SKU": 5}),
        ("german.csv", {"cancelled": 3, "no SKU": 1}),
        ("odoo.csv", {"cancelled": 3}),
        ("shipstation.csv", {"cancelled": 3, "no SKU": 1}),
        ("shopify.csv", {"cancelled": 3, "not shipped": 1}),
        ("woocommerce.csv", {"cancelled": 3, "returned": 1}),
        ("woocommerce_packed.csv", {"cancelled": 3}),
    ],
)
def test_each_sample_holds_the_plain_orders(read, exports, name, left_out):
    assert read(exports / name) == PLAIN
    orders = read_orders(exports / name)
    assert {reason: n for reason, n in orders.report.left_out.items() if n} == left_out
    if name in ("baskets.dat", "chinese.csv"):
        assert orders.dates is None
    else:
        assert orders.dates.astype("datetime64[D]").astype(str).tolist() == DAYS


# In each header, < marks the order, > the SKU and @ the date. The other columns are decoys.
HEADERS = {
    "Amazon, unshipped": "<order-id,order-item-id,@purchase-date,payments-date,>sku,product-name",
    "BigCommerce": "<Order ID,Customer ID,@Order Date,Product ID,>Product SKU,Product Name",
    "Bread Basket": "@Date,Time,<Transaction,>Item",
    "Complete Journey": "household_id,<basket_id,>product_id,@transaction_timestamp",
    "Dutch": "<Ordernummer,@Besteldatum,>Artikelnummer,Omschrijving",
    "ERP": "<Sales Order No.,Customer Order Number,Line No.,>Item No.,Description,@Order Date",
    "Etsy": "@Sale Date,Item Name,Transaction ID,Listing ID,Date Paid,<Order ID,>SKU",
    "French": "<N° de commande,@Date de commande,Client,>Référence produit,Désignation",
    "French, short": "<Commande,@Date,>Référence,Désignation",
    "Instacart": "<order_id,>product_id,add_to_cart_order,reordered,order_number,product_name",
    "Italian": "<Numero ordine,@Data ordine,>Codice articolo,Prodotto",
    "Japanese": "<注文番号,@注文日時,商品名,>商品コード",
    "JTL": "<Auftragsnummer,Externe Auftragsnummer,@Auftragsdatum,>Artikelnummer,EAN",
    "Korean": "<주문번호,@주문일시,상품명,>상품코드",
    "Magento": "item_id,order_id,<increment_id,@created_at,product_id,>sku,name",
    "Matrixify": "ID,<Name,@Created At,Line: Product ID,Line: Name,>Line: SKU",
    "Mercado Libre": "<# de venta,@Fecha de venta,>SKU,Título de la publicación",
    "Nested": "<order.id,@order.created_at,line_items.id,>line_items.sku",
    "Odoo, for import": "id,<name,@date_order,>order_line/product_id/default_code",
    "Odoo, by name": "<Order Reference,@Order Date,Customer,>Order Lines/Product",
    "Olist": "<order_id,order_item_id,>product_id,seller_id,@order_purchase_timestamp",
    "Online Retail II": "<Invoice,>StockCode,Description,@InvoiceDate,Customer ID",
    "Polish": "<Numer zamówienia,@Data zamówienia,>Kod produktu",
    "Portuguese": "<Número do pedido,@Data do pedido,>Código do produto",
    "PrestaShop": "<id_order,reference,@date_add,product_id,>product_reference,product_name",
    "Russian": "<Номер заказа,@Дата заказа,>Артикул",
    "Sample sales": "<ORDERNUMBER,ORDERLINENUMBER,@ORDERDATE,QTR_ID,>PRODUCTCODE",
    "Shopee": "<Order ID,@Order Creation Date,Parent SKU Reference No.,>SKU Reference No.",
    "Shopify, by hand": "Name,<Order ID,>Lineitem SKU",
    "Shopware": "<orderNumber,@orderDateTime,productId,>productNumber",
    "Spanish": "<Nº de pedido,@Fecha,>Código de artículo,Descripción",
    "Square": "@Date,Time,Item,>SKU,<Transaction ID,Payment ID",
    "Squarespace": "<Order ID,Paid at,@Created at,Lineitem name,>Lineitem sku,Billing Name",
    "Superstore": "Row ID,<Order ID,@Order Date,Ship Date,State,>Product ID,Product Name",
    "Taobao": "子订单编号,<主订单编号,标题,>商家编码,@订单创建时间",
    "TikTok": "<Order ID,SKU ID,>Seller SKU,Product Name,@Created Time,Paid Time",
    "Walmart": "PO#,<Order#,@Order Date,Line#,UPC,Item Description,>SKU",
    "Wix": "<Order number,@Date created,Time,Item,Variant,>SKU",
    "Zoho": "@Order Date,<SalesOrder Number,Item Name,Product ID,>SKU",
}


@pytest.mark.parametrize("shop", HEADERS)
def test_columns_are_found_among_decoys(read, write, shop):
    header = HEADERS[shop].split(",")
    rows = [[cell.lstrip("<>@") for cell in header]]
    for n, (order, sku) in enumerate([("7", "A"), ("7", "B"), ("8", "A")]):
        known = {"<": order, ">": sku, "@": f"2025-03-0{order}"}
        rows.append([known.get(cell[0], f"decoy {n}{c}") for c, cell in enumerate(header)])
    path = write("\n".join(map(",".join, rows)))
    assert read(path) == "A B | A"
    assert (read_orders(path).dates is not None) == ("@" in HEADERS[shop])
    assert "decoy" not in str(read_orders(path).report)


@pytest.mark.parametrize(
    "text",
    [
        "Order ID,Product Details\n"
        '1,"Product ID: 9, Product Qty: 1, Product SKU: A, Product Name: Mug, red|'
        'Product ID: 8, Product Qty: 2, Product SKU: B, Product Name: Tea"\n'
        '2,"Product ID: 9, Product Qty: 1, Product SKU: A, Product Name: Mug, red"\n',
        "order_id,line_item_1,line_item_2\n1,name:A|sku:|quantity:1,name:B|sku:|quantity:1\n"
        "2,name:A|sku:|quantity:1,name:C|sku:|quantity:0\n3,,\n",
        "order,SKU 1,SKU 2\n1,A,B\n2,A,\n",
        "Item(s),Item 1,Item 2\n2,A,B\n1,A,\n",
    ],
)
@pytest.mark.filterwarnings("ignore:.*packed items have no SKU")
def test_one_row_an_order(read, write, text):
    assert read(write(text)) == "A B | A"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("milk,rye bread\nrye bread\ntea,milk,jam\n", "milk rye bread | rye bread | jam milk tea"),
        ("S,T\nT\ncart,S,U\n", "S T | T | S U cart"),
        ("A,B,\nB,,\nC,A,D\n", "A B | B | A C D"),
        ("1 2\n2\n\n3 1 4\n", "1 2 | 2 | 1 3 4"),
        ("sku1,sku2\nsku2\nsku3,sku1,sku4\n", "sku1 sku2 | sku2 | sku1 sku3 sku4"),
    ],
)
def test_baskets_are_told_by_their_shape(read, write, text, expected):
    assert read(write(text)) == expected


@pytest.mark.parametrize(
    "text",
    ["tilaus,tuote\n1,2\n1,3\n2,1\n", "Myynti\ntilaus,tuote,n\n1,A,1\n2,B,1\nx\n", "1,2\n2,1"],
)
def test_a_table_with_unknown_headers_is_not_taken_for_baskets(write, text):
    with pytest.raises(InputError, match="order_column"):
        read_orders(write(text))


def test_options_name_unknown_columns(read, write):
    path = write("Myynti\ntilaus;tuote\n1;A\n1;B\n")
    assert read(path, order_column="TILAUS", sku_column="2") == "A B"
    with pytest.raises(InputError, match=r"no column 'tuotte'.*'tilaus', 'tuote'.*sku_column"):
        read_orders(path, order_column="tilaus", sku_column="tuotte")


def test_a_blank_sku_column_gives_way_to_the_name(read, write):
    path = write("Name,Lineitem name,Lineitem sku\n#1,Mug,\n#1,Tea, \n")
    with pytest.warns(InputWarning, match="'Lineitem sku' is blank, so 'Lineitem name'"):
        assert read(path) == "Mug Tea"


def test_a_partly_blank_sku_column_is_pointed_out(write):
    path = write("order,sku,Item name\n1,A,Mug\n1,,Tea\n2,,Tea\n3,,Jam\n")
    with pytest.warns(InputWarning, match="75% of the rows.*`sku_column='Item name'`"):
        read_orders(path)


def test_a_name_that_would_merge_skus_is_not_advised(write):
    path = write("order,sku,Item name\n1,S,Tee\n1,M,Tee\n1,,Tea\n2,,Tea\n3,,Jam\n")
    with pytest.warns(InputWarning, match="name 'Item name' as 'spare-sku'"):
        read_orders(path)


def test_columns_that_agree_need_no_choice(read, write):
    assert read(write("Order ID,Order Number,SKU,SKU\n91,1,A,A\n91,1,B,B\n92,2,A,A\n")) == "A B | A"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("order,SKU,Item SKU\n1,A,X\n1,B,Y\n", r"'SKU'.*'Item SKU'.*sku_column"),
        ("order,SKU,SKU\n1,A,X\n1,B,Y\n", r"column 2.*column 3.*sku_column"),
        ("Order ID,Order No,sku\n1,1,A\n1,2,B\n", "order_column"),
        ("order,sku,Order Date,Sale Date\n1,A,2025-01-01,2025-02-01\n", "date_column"),
        ("Order ID,Date,Total\n1,2025-01-01,9.50\n", "Export order lines"),
        ("order,sku\n2.37502E+15,A\n2.37502E+15,B\n", "spreadsheet has rounded"),
        ("order;sku\n1;4,00638E+12\n", "spreadsheet has rounded"),
        ("order,sku\n1,A\nsku,order\nB,2\n", "another table"),
        ("order,sku\n1,\n", "is blank"),
        ("order,sku\n", "no rows"),
        ("", "is empty"),
    ],
)
def test_doubt_stops_the_reading(write, text, message):
    with pytest.raises(InputError, match=message):
        read_orders(write(text))


@pytest.mark.parametrize(
    "text",
    [
        "order,Item No,Product\n1,1,Mug\n1,2,Tea\n2,1,Tea\n",
        "order,Reference,Product\n1,X,Mug\n1,X,Tea\n2,Y,Tea\n",
    ],
)
def test_a_column_that_numbers_lines_or_orders_gives_way(read, write, text):
    assert read(write(text)) == "Mug Tea | Tea"


def test_neither_line_numbers_nor_customers_stand_in_for_skus(write):
    path = write("Order Number,Name,Item #,SKU\n1,Ada,1,\n1,Ada,2,\n2,Bo,1,\n")
    with pytest.raises(InputError, match="'Item #' may only number the lines"):
        read_orders(path)
