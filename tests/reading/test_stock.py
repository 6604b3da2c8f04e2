"""Stock reports in their several shapes, with their units and locations."""

import pandas as pd
import pytest
from command_line import figures, run

import splitorder as so
from splitorder import InputError, read_plan

pytestmark = pytest.mark.filterwarnings("error::splitorder.InputWarning")

STOCK = {"North": {"A": 1200, "B": 2}, "South": {"B": 3}}
REPORTS = {
    "several measures": "SKU,Warehouse Name,Opening Stock,Reserved Qty,Closing Stock,Stock Value\n"
    'A,North,0,5,"1,200",9\nA,South,4,4,0,9\nB,North,0,0,2,9\nB,South,0,0,3,9\nTotal,,4,9,1205,36\n',
    "bins": "sku,location,bin,qty\nA,North,1,1000\nA,North,2,200\nB,North,1,2\nB,South,1,3\n",
    "a measure in each row": "sku,dc,measure,qty\nA,North,On hand,1200\nA,South,Incoming,7\n"
    "B,North,On hand,2\nB,South,On hand,3\nB,South,Committed,1\n",
    "a measure in each column": "SKU,North - On Hand,North - Reserved,South - On Hand,"
    "South - Reserved,Total On Hand\nA,1200,0,0,4,1200\nB,2,1,3,0,5\n",
    "the measure first": "SKU,Available (North),Available (South),Incoming (South)\n"
    "A,1200,0,9\nB,2,3,0\n",
    "a header of two rows": ",North,,South,\nSKU,On hand,Reserved,On hand,Reserved\n"
    "A,1200,0,0,4\nB,2,1,3,0\n",
    "grouped by location": "SKU,Name,On hand\nWarehouse: North,,\nA,Mug,1200\nB,Tea,2\n"
    "Total North,,1202\nWarehouse: South,,\nB,Tea,3\nTotal South,,3\n",
    "grouped by item": "Item,Location,On hand\nA,,\n,North,1200\nB,,\n,North,2\n,South,3\n",
    "grouped under a label": "Item No.,Name,In Stock,Committed\nWhse:,North,,\nA,Mug,1200,0\n"
    "B,Tea,2,1\nWhse:,South,,\nB,Tea,3,0\n",
    "an unknown word for a measure": "Facility,SKU,Inventory,Inventory Blocked,Bad Inventory\n"
    "North,A,1200,1,1\nNorth,B,2,1,1\nSouth,B,3,1,1\n",
    "a pivot table": "Warehouse,SKU,On hand\nNorth,A,1200\n,B,2\n,C,0\nSouth,B,3\n,C,0\n",
    "qualified words": "Артикул продавца;Наименование;Склад;Остаток на конец дня\n"
    "A;Чашка;North;1 200\nB;Чай;North;2\nB;Чай;South;3\n",
}


def units(plan):
    table = pd.DataFrame(plan.units, plan.skus, plan.dcs)
    return {dc: table.loc[skus, dc].to_dict() for dc, skus in plan.to_dict().items()}


@pytest.mark.parametrize("shape", REPORTS)
def test_each_shape_gives_the_same_stock_in_silence(write, saved, shape):
    path = write(REPORTS[shape])
    assert units(read_plan(path)) == units(read_plan(path, mapping=saved(plan=path))) == STOCK


@pytest.mark.parametrize(
    "text",
    [
        "Token,SKU,Current Quantity N,Stock Alert Count N,Current Quantity S,Stock Alert Count S\n"
        "t,A,1,5,2,5\n",
        "Handle,SKU,Option 1 name,Sold by weight,Track stock,Cost,In stock [N],Price [N],"
        "In stock [S]\nh,A,,N,Y,5,1,5,2\n",
    ],
    ids=["Square", "Loyverse"],
)
def test_a_tills_other_numbers_are_no_locations(write, text):
    assert read_plan(write(text)).units.tolist() == [[1, 2]]


def test_a_draft_lacks_only_what_could_not_be_told(write, saved, tmp_path):
    path = write("Artikelnummer,xqz,Bestand\nA,n,1\nA,s,0\nB,n,0\nB,s,2\n")
    draft = saved(plan=path)
    draft.write_text(draft.read_text("utf-8").replace("dc:\n", "dc: xqz\n"), "utf-8")
    assert units(read_plan(path, mapping=draft)) == {"n": {"A": 1}, "s": {"B": 2}}
    assert list(so.detect(plan=path, mapping=draft).plan.locations) == ["n", "s"]


def test_headings_with_totals_are_told_by_a_column_that_they_lack(write):
    path = write("sku,name,qty\nNorth,,1202\nA,Mug,1200\nB,Tea,2\nSouth,,3\nB,Tea,3\n")
    text = "plan: {shape: grouped, columns: {sku: sku, dc: (heading), units: qty%s}}"
    with pytest.raises(InputError, match="blank-in-headings"):
        read_plan(path, mapping=write(text % "", "m.yml"))
    mapping = write(text % ", blank-in-headings: name", "m.yml")
    assert units(read_plan(path, mapping=mapping)) == STOCK


@pytest.mark.parametrize("cell", ["#REF!", "about 5"])
def test_a_cell_that_is_no_count_stops_the_reading(write, cell):
    with pytest.raises(InputError, match="row 2 has no number in 'West'"):
        read_plan(write(f"sku,North,South,West\nA,1,1,{cell}\nB,1,1,1\nC,1,1,1\n"))


def test_a_report_may_say_only_yes_or_no(write):
    plan = read_plan(write("sku,warehouse,in stock\nA,n,yes\nB,s,no\nB,n,yes\n"))
    assert (plan.to_dict(), plan.units) == ({"n": ["A", "B"]}, None)


def test_a_plain_plan_has_no_units(write):
    assert read_plan(write("sku,dc\nA,n\n")).units is None


def test_many_locations_are_merged_or_ignored(capsys, write, tmp_path):
    places = ["Reno", "Reno annex", *(f"Shop {n}" for n in range(89))]
    rows = [f"{'AB'[n % 2]},{place},{n + 1}\n" for n, place in enumerate(places)]
    report, orders = (
        write("sku,location,qty\n" + "".join(rows), "r.csv"),
        write("order,sku\n1,A\n1,B\n"),
    )
    assert "merge or ignore" in run(capsys, "evaluate", report, orders).err
    mapping = tmp_path / "shop.yml"
    answer = figures(capsys, "describe", orders, "--current", report, "--save-mapping", mapping)
    assert len(answer["current"]["units_by_dc"]) == 91
    top, _, listed = mapping.read_text("utf-8").partition("    Reno annex: keep\n")
    assert listed.count(": keep") == 89
    mapping.write_text(top + "    Reno annex: Reno\n    Shop *: ignore\n", "utf-8")
    assert figures(capsys, "evaluate", report, orders, "--mapping", mapping)["mean_shipments"] == 1
    assert units(read_plan(report, mapping=mapping)) == {"Reno": {"A": 1, "B": 2}}

    # The plan that follows from the report is read without it.
    options = "--mapping", mapping, "--current", report, "--capacity", "100%"
    figures(capsys, "allocate", orders, *options, "--out", tmp_path / "plan.xlsx")
    assert figures(capsys, "evaluate", tmp_path / "plan.xlsx", orders, *options)["violations"] == []


@pytest.mark.parametrize(
    ("first", "later"),
    [
        ("sku,dc,qty\nA,n,1\n", "sku,dc,qty\nA,n,1\nA,Pop-up,1\n"),
        ("sku,North,South\nA,1,1\n", "sku,North,Pop-up,South\nA,1,1,1\n"),
    ],
)
def test_a_new_location_stops_a_mapping(write, saved, first, later):
    mapping = saved(plan=write(first))
    with pytest.raises(InputError, match="does not list: 'Pop-up'"):
        read_plan(write(later), mapping=mapping)


def test_a_sheet_for_each_location(write, workbook):
    sheets = {dc: [["sku", "qty"], *map(list, held.items())] for dc, held in STOCK.items()}
    mapping = write(
        "plan:\n  sheet: '*'\n  columns: {sku: sku, dc: (sheet), units: qty}\n", "m.yml"
    )
    assert units(read_plan(workbook(sheets), mapping=mapping)) == STOCK


def test_the_report_s_column_of_skus_is_the_one_that_the_orders_use(capsys, write):
    report = write(
        "Product ID,Barcode,Warehouse,Qty\nx1,4000000001,n,1\nx2,4000000002,n,1\n", "r.csv"
    )
    orders = write("order,sku\n1,4000000001\n1,4000000002\n2,4000000002\n")
    answer = figures(capsys, "evaluate", report, orders)
    assert answer["unknown_lines"] == 0 and "'Barcode' holds" in answer["warnings"][0]


def test_folded_skus_add_up(write):
    mapping = so.detect(plan=write("sku,dc,qty\na,n,1\nA,n,2\n"), fold_case=True)
    assert units(read_plan(write("sku,dc,qty\na,n,1\nA,n,2\n"), mapping=mapping)) == {"n": {"A": 3}}
