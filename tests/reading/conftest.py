import warnings
from dataclasses import replace
from pathlib import Path

import pytest
import xlsxwriter
import xlwt

from splitorder._support.fingerprint import fingerprint
from splitorder.reading import detect, read_orders


@pytest.fixture
def exports():
    """Made-up exports of ten kinds. Each holds the orders of plain.csv."""
    return Path(__file__).parent / "exports"


@pytest.fixture
def write(tmp_path):
    def write(text, name="orders.csv", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return path

    return write


@pytest.fixture
def workbook(tmp_path):
    def workbook(sheets, name="orders.xlsx"):
        path, old = tmp_path / name, name.endswith(".xls")
        options = {"default_date_format": "dd/mm/yyyy", "strings_to_formulas": False}
        book = xlwt.Workbook() if old else xlsxwriter.Workbook(path, options)
        for title, rows in sheets.items():
            sheet = book.add_sheet(title) if old else book.add_worksheet(title)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    if cell is not None:
                        sheet.write(r, c, cell)
        book.save(path) if old else book.close()
        return path

    return workbook


@pytest.fixture
def saved(tmp_path_factory):
    """Detect a mapping, save it, and return its file."""

    def saved(*arguments, **options):
        path = tmp_path_factory.mktemp("mapping") / "shop.yml"
        with warnings.catch_warnings(action="ignore"):
            detect(*arguments, **options).save(path)
        return path

    return saved


@pytest.fixture
def read(saved):
    """Read orders, and list them as "A B | C".

    The report must add up, and the saved mapping alone must give the same orders in silence.
    """

    def read(source, catalog=None, **options):
        orders = read_orders(source, catalog, **options)
        report = orders.report
        assert report.rows_read == report.rows_kept + sum(report.left_out.values())
        assert report.rows_kept == orders.sizes.sum()
        window = {name: options.pop(name) for name in ("since", "until") if name in options}
        mapping = saved(source, catalog, **options)
        with warnings.catch_warnings(action="error"):
            again = read_orders(source, catalog, mapping=mapping, **window)
        assert again.report == replace(report, notes=[])
        assert fingerprint(replace(again, report=None)) == fingerprint(replace(orders, report=None))
        return " | ".join(" ".join(orders.basket(row)) for row in range(len(orders)))

    return read
