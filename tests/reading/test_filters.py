"""Keeping some rows or dates, and regions from a table of customers."""

import pytest
from command_line import figures, run

from splitorder import InputError, InputWarning, read_orders

pytestmark = pytest.mark.filterwarnings("error::splitorder.InputWarning")

LINES = """order,sku,date,status,country
1,A,2025-03-01 09:00,shipped,UK
1,B,2025-03-01 09:00,shipped,
2,C,2025-03-02 00:00,pending,FR
3,D,2025-03-02 23:59,cancelled,UK
4,E,2025-03-03 00:00,shipped,DE
5,F,2025-03-04 12:00,,UK
"""


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"keep": "country=uk"}, "A B | F"),
        ({"keep": ["country=UK", "country=FR"]}, "A B | C | F"),
        ({"keep": ["country=UK", "sku=A"]}, "A"),
        ({"keep": "status=ship*"}, "A B | E"),
        ({"keep": "status=shipped", "drop": "country=DE"}, "A B"),
        ({"keep": ["status=pending", "status=cancelled"]}, "C | D"),
        ({"keep": "status=cancelled"}, "A B | C | D | E | F"),
        ({"drop": "status="}, "A B | C | E"),
        ({"since": "2025-03-02"}, "C | E | F"),
        ({"until": "2025-03-03"}, "A B | C"),
        ({"since": "2025-03-02", "until": "2025-03-04"}, "C | E"),
    ],
)
def test_rows_to_keep(read, write, options, expected):
    assert read(write(LINES), **options) == expected


def test_a_window_is_accounted_for_and_narrows_the_assortment(capsys, write):
    answer = figures(capsys, "describe", write(LINES), "--since", "2025-03-03")
    assert (answer["skus"], answer["left_out"]["outside the dates"]) == (2, 3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"keep": "land=UK"}, "`keep` 'land=UK' names no column"),
        ({"keep": "country=US"}, "No row .* Check `keep`"),
        ({"since": "03/02/2025"}, "`since` is '03/02/2025'"),
        ({"since": "2026-01-01"}, "run from 2025-03-01 to 2025-03-04"),
        ({"until": "2025-03-02", "date_column": "none"}, "`until` needs dates"),
    ],
)
def test_filters_that_cannot_work(write, options, message):
    with pytest.raises(InputError, match=message):
        read_orders(write(LINES), **options)


def test_a_file_that_cannot_tell_which_rows_to_keep_stops_the_run(write):
    files = [write(LINES), write("order,sku,date\n9,Z,2025-03-09\n", "more.csv")]
    with pytest.raises(InputError, match=r"names no column of 'more\.csv'"):
        read_orders(files, keep="country=UK")


def test_a_status_whose_values_are_withheld_can_be_kept_by(read, write):
    rows = "1,A,Ihan Valmis\n2,B,Ihan Valmis\n3,C,Ei Tule\n"
    assert read(write("order,sku,xqz\n" + rows), keep="xqz=ihan valmis") == "A | B"


def test_a_replays_end_in_the_settings_cuts_no_other_commands_orders(capsys, write):
    config = write("from: 2025-03-02\nuntil: 2025-03-03\n", "settings.yml")
    arguments = "describe", write(LINES), "--config", config
    assert figures(capsys, *arguments)["orders"] == 4
    assert figures(capsys, *arguments, "--until", "2025-03-03")["orders"] == 2


def test_a_table_of_customers_gives_the_regions(read, write, workbook):
    lines = write("order,sku,customer id\n1,A,7.0\n1,B,7.0\n2,A,8.0\n", "lines.csv")
    customers = write("CustomerID,Gender,Location\n8,F,Ohio\n7,M,Utah\n9,F,Iowa\n", "people.csv")
    assert read([customers, lines], region_column="Location") == "A B | A"
    assert list(read_orders([customers, lines], region_column="Location").regions) == [
        "Utah",
        "Ohio",
    ]
    sheets = {
        "Items": [["order_id", "sku"], [1, "A"], [2, "B"]],
        "Orders": [["order_id", "customer_id"], [2, "x"], [1, "y"]],
        "Customers": [["id", "state"], ["x", "SP"], ["y", "RJ"]],
    }
    assert read(workbook(sheets), region_column="state") == "A | B"
    assert list(read_orders(workbook(sheets), region_column="state").regions) == ["RJ", "SP"]


def test_customers_that_the_table_does_not_place_are_warned_of(write):
    lines = write("order,sku,customer id\n1,A,7\n2,A,8\n", "lines.csv")
    customers = write("customer id,zone\n7,east\n7,west\n9,east\n", "customers.csv")
    with pytest.warns(InputWarning) as told:
        assert list(read_orders([lines, customers], region_column="zone").regions) == ["east", ""]
    assert "several regions" in str(told[0].message) and "no region to 1 order" in str(
        told[1].message
    )
    with pytest.raises(InputError, match="`customer_column`"):
        read_orders([write("order,sku\n1,A\n"), customers], region_column="zone")


def test_a_message_is_printed_once(capsys, write):
    rows = "".join(f"{n},A,{'xy'[n % 4 == 0]},{'pq'[n % 5 == 0]}\n{n},B,x,p\n" for n in range(20))
    path = write("order,sku,status,tila\n" + rows)
    outcome = run(capsys, "describe", path)
    assert outcome.err.count("Note:") == (outcome.out + outcome.err).count("not known") == 1
