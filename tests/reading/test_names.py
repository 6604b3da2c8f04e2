import pytest

from splitorder import InputWarning
from splitorder.reading import read_catalog, read_orders


def test_a_sku_takes_its_commonest_name_unless_the_catalog_has_names(write):
    path = write(
        "order,sku,Item name,Name\n1,A,Mug,Ada\n1,B,\x1b[32mTea\x00,Ada\n2,A,Mug,Bo\n3,A,x,Cy\n"
    )
    assert read_orders(path).catalog.names.tolist() == ["Mug", "Tea"]
    catalog = write("sku,name\nA,Big mug\nA,Big Mug\nB,\n", "catalog.csv")
    assert read_orders(path, catalog).catalog.names.tolist() == ["Big mug", ""]


def test_free_text_is_no_name(write):
    rows = "".join(f"{n},{'AB'[n % 2]},For Jane at number {n}\n" for n in range(10))
    orders = read_orders(write("order,sku,description\n" + rows))
    assert orders.catalog.names is None
    assert "name" not in orders.report.columns


def test_names_that_cannot_be_decoded_stop_nothing(write):
    path = write("order,sku,description\n1,A,Чай\n1,B,Мёд\n", encoding="cp1251")
    with pytest.warns(InputWarning, match="'description' of orders.csv cannot be read"):
        orders = read_orders(path)
    assert (orders.skus.tolist(), orders.catalog.names) == (["A", "B"], None)


def test_names_that_serve_as_skus_are_not_repeated(write):
    assert read_orders(write("order,product name\n1,Mug\n1,Tea\n")).catalog.names is None
    assert read_catalog(write("product name\nMug\n")).names is None
