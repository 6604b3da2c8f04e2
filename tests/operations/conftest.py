from dataclasses import replace

import numpy as np
import pytest
from command_line import write_orders

import splitorder as so
from splitorder.studies.synthetic import generate


@pytest.fixture(scope="session")
def year():
    """A synthetic shop's 2017, with launches and drift."""
    orders = generate(12_000, 700, clustering=0.7, new_skus=0.3, drift=0.8, seed=11)
    return replace(
        orders, dates=np.datetime64("2017-01-01", "s") + (orders.dates - orders.dates[0]) * 26
    )


@pytest.fixture
def shop_files(year, tmp_path, monkeypatch):
    """That shop's exports, and a plan of BESTSELLERS made on 1 June."""
    monkeypatch.chdir(tmp_path)
    past, rest = year.split("2017-07-01")
    write_orders(year, "year.csv")
    write_orders(past, "past.csv")
    write_orders(past.split("2017-06-01")[0], "to_june.csv")
    write_orders(rest.split("2017-07-31")[0], "july.csv")
    rows = zip(year.skus, year.catalog.categories, strict=True)
    lines = [f"{sku},{category},=Tea {sku}\n" for sku, category in rows]
    (tmp_path / "catalog.csv").write_text("sku,category,name\n" + "".join(lines))
    (tmp_path / "shop.yml").write_text("catalog: catalog.csv\ncapacity: 55%\n")
    today = so.allocate(year.split("2017-06-01")[0], so.Network.equal(3, "55%"), "bestsellers")
    today.save("today.csv")
