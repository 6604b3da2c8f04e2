"""A saved mapping says what the files mean, and reading by it guesses nothing."""

import shlex

import pandas as pd
import pytest
import yaml
from command_line import figures, run

import splitorder as so
from splitorder import InputError, InputWarning
from splitorder.reading.detection.presets import all_presets, preset_for
from splitorder.reading.mappings import schema, table_mapping
from splitorder.studies.datasets import sources

pytestmark = pytest.mark.filterwarnings("error::splitorder.InputWarning")

HEAD = "Order,Order date,SKU,Qty,Status,Zone\n"
MARCH = HEAD + (
    "1,13/03/2025,A,1,Shipped,east\n1,13/03/2025,B,2,Shipped,east\n"
    "2,14/03/2025,A,1,Cancelled,west\n3,15/03/2025,C,4,Shipped,west\n"
)


def edit(path, old, new):
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


@pytest.fixture
def mapping(capsys, write, tmp_path):
    figures(capsys, "describe", write(MARCH, "march.csv"), "--save-mapping", tmp_path / "shop.yml")
    return tmp_path / "shop.yml"


def test_it_is_plain_yaml_with_comments(mapping):
    (table,) = yaml.safe_load(mapping.read_text("utf-8"))["orders"]
    assert table["statuses"] == {
        "Status": {"Shipped": "keep (sent)", "Cancelled": "drop (cancelled)"}
    }
    assert (table["columns"]["order"], table["columns"]["price"]) == ("Order", None)
    assert (table["encoding"], table["header-row"], table["shape"]) == ("utf-8", 1, "rows")
    assert table["date-format"] == "day-first"
    assert "# Other columns: Zone" in mapping.read_text("utf-8")


def test_it_settles_what_a_later_file_does_not_show(write, mapping):
    april = write(HEAD + "4,03/04/2025,A,1,shipped,east\n")
    with pytest.raises(InputError, match="ambiguous"):
        so.read_orders(april)
    assert str(so.read(april, mapping).dates[0]).startswith("2025-04-03")


def test_an_edit_changes_the_reading(write, mapping):
    edit(mapping, "Cancelled: drop", "Cancelled: keep")
    edit(mapping, "region:", "region: Zone")
    edit(mapping, "quantity: Qty", "quantity:")
    orders = so.read(write(MARCH), mapping)
    assert (list(orders.regions), orders.units.sum()) == (["east", "west", "west"], 4)


@pytest.mark.parametrize("column", ["Order", "Order date", "SKU", "Qty", "Status"])
def test_a_missing_column_stops_the_run(write, mapping, column):
    frame = pd.read_csv(write(MARCH)).rename(columns={column: "Item number"})
    with pytest.raises(InputError, match=f"no column '{column}', which the mapping needs"):
        so.read(frame, mapping)


def test_an_unlisted_status_stops_the_run_although_its_word_is_known(capsys, write, mapping):
    later = write(MARCH + "4,16/03/2025,A,1,Refunded,east\n")
    outcome = run(capsys, "describe", later, "--mapping", mapping)
    assert outcome.status == 2 and "does not list: 'Refunded'" in outcome.err
    assert (
        figures(capsys, "describe", later, "--mapping", mapping, "--drop", "status=refunded")[
            "orders"
        ]
        == 2
    )


def test_nothing_else_is_remarked_on(capsys, write, mapping):
    odd = write(
        MARCH
        + "3,15/05/2025,POSTAGE,1,Shipped,\n4,,a,1,Shipped,\n"
        + "5,20/03/2025,,1,Shipped,\n" * 3
    )
    assert len(figures(capsys, "describe", odd)["notes"]) > 3
    answer = figures(capsys, "describe", odd, "--mapping", mapping)
    assert answer["notes"] == answer["warnings"] == []


def test_columns_may_move_and_others_may_come(write, mapping):
    frame = pd.read_csv(write(MARCH)).assign(sku_2="x", **{"Order ID": 7}).iloc[:, ::-1]
    assert so.read(frame, mapping).ids.tolist() == ["1", "3"]


def test_options_overrule_it_and_can_be_saved_with_it(capsys, write, mapping, tmp_path):
    options = "--region-column", "zone", "--date-column", "none", "--keep", "Zone=east"
    again = tmp_path / "again.yml"
    figures(
        capsys, "describe", write(MARCH), "--mapping", mapping, *options, "--save-mapping", again
    )
    orders = so.read(write(MARCH), again)
    assert (orders.dates, list(orders.regions)) == (None, ["east"])
    outcome = run(capsys, "describe", write(MARCH), "--mapping", again, "--save-mapping", again)
    assert outcome.status == 2 and "would change the input" in outcome.err


@pytest.mark.parametrize(
    "command",
    [
        "allocate ORDERS --method sales --dcs 2 --capacity 100% --out OUT",
        "compare ORDERS --method sales",
        "evaluate PLAN ORDERS",
        "explain PLAN ORDERS --order 1",
        "replay ORDERS --from 2025-03-14",
        "book ORDERS --out OUT",
    ],
)
def test_every_command_takes_it(capsys, write, mapping, tmp_path, command):
    paths = {"ORDERS": write(MARCH + "4,16/03/2025,A,1,Lost,\n"), "OUT": tmp_path / "out.csv"}
    paths["PLAN"] = write("sku,dc\nA,n\nB,n\nC,n\n", "plan.csv")
    outcome = run(
        capsys, *(paths.get(word, word) for word in command.split()), "--mapping", mapping
    )
    assert "does not list: 'Lost'" in outcome.err


def test_a_draft_is_the_way_past_unknown_headers(capsys, write, tmp_path):
    path, draft = write("tilaus;tuote;kpl\n1;A;2\n1;B;3\n"), tmp_path / "shop.yml"
    outcome = run(capsys, "describe", path, "--save-mapping", draft)
    assert outcome.status == 2 and "Wrote a draft" in outcome.err
    assert "no column for 'order'" in run(capsys, "describe", path, "--mapping", draft).err
    for role, column in (("order", "tilaus"), ("sku", "tuote"), ("quantity", "kpl")):
        edit(draft, f"  {role}:", f"  {role}: {column}")
    assert "No draft was written" in run(capsys, "describe", path, "--save-mapping", draft).err
    assert figures(capsys, "describe", path, "--mapping", draft)["units"] == 5
    with pytest.warns(InputWarning, match="only a draft"):
        assert so.detect(path).orders[0].separator == ";"


def test_a_draft_has_the_statuses_and_units_that_could_be_told(write, saved):
    path = write("tilaus,tuote,qty,status\n1,A,2,paid\n2,B,3,cancelled\n")
    edit(draft := saved(path), "  order:\n      sku:", "  order: tilaus\n      sku: tuote")
    assert so.read(path, draft).units.tolist() == [2]


def test_a_status_in_unknown_words_is_listed_once_it_is_named(capsys, write, saved):
    head = "order,sku,tila\n1,A,valmis\n2,A,peruttu\n3,B,valmis\n"
    assert "peruttu: keep  # not a known word" in saved(write(head)).read_text("utf-8")
    mapping = saved(write(head), drop="tila=peruttu")
    assert so.Mapping.load(mapping).orders[0].statuses == {
        "tila": {"valmis": "keep", "peruttu": "drop"}
    }
    with pytest.raises(InputError, match="does not list: 'kesken'"):
        so.read(write(head + "4,B,kesken\n"), mapping)


def test_sentences_with_dates_are_listed_by_their_start(write, saved):
    head = "order,sku,status\n1,A,Chegou em 14 de março\n2,A,Cancelada\n"
    assert (
        len(so.read(write(head + "3,B,Chegou em 2 de abril\n"), saved(write(head, "a.csv")))) == 2
    )


@pytest.mark.parametrize(
    "name",
    ["yes", "007", "a: b", "#1", "[x]", "a, b", "~", "null", "茶", "'", '"', "a\nb", "- a", "%"],
)
def test_users_text_stays_text(read, name):
    frame = pd.DataFrame({name: [1, 1, 2], "sku": [*"ABC"], "status": ["paid", "paid", name]})
    assert read(frame, order_column=name, drop=f"status={name}") == "A B"


def test_no_one_s_details_are_saved(write, saved):
    rows = "".join(f"{n},A,Ada Secret {'ab'[n % 2]},x{n}@secret.org,Bo Secret\n" for n in range(9))
    assert "ecret" not in saved(write("order,sku,xqz,email,Customer status\n" + rows)).read_text(
        "utf-8"
    )
    assert "ecret" not in saved(write(rows), order_column=1, sku_column=2).read_text("utf-8")


def test_files_that_share_a_header_but_not_a_format_are_told_apart_by_name(read, write):
    one = write("order,sku,date\n1,A,13/03/2025\n2,B,01/04/2025\n", "eu.csv")
    two = write("order,sku,date\n3,C,03/14/2025\n4,D,04/02/2025\n", "us.csv")
    assert read([one, two]) == "A | C | B | D"


def test_the_table_of_orders_may_not_go_missing(write, saved):
    files = [
        write("order,sku\n1,A\n2,B\n", "a.csv"),
        write("order,status\n1,paid\n2,void\n", "b.csv"),
    ]
    with pytest.raises(InputError, match="has a table of orders"):
        so.read(files[:1], saved(files))
    with pytest.raises(InputError, match=r"c\.csv has no column"):
        so.read([*files, write("id,x\n3,C\n", "c.csv")], saved(files))


def test_a_lone_sheet_may_change_its_name_but_one_of_several_may_not(workbook, saved):
    rows = [["order", "sku"], [1, "A"]]
    mapping = saved(workbook({"March": rows}))
    assert len(so.read(workbook({"April": rows}), mapping)) == 1
    with pytest.raises(InputError, match="sheets are 'April', 'May'"):
        so.read(workbook({"April": rows, "May": rows}), mapping)


def test_more_numbered_columns_may_come(write, saved):
    mapping = saved(write("order,SKU 1,SKU 2\n1,A,B\n"))
    assert so.read(write("order,SKU 1,SKU 2,SKU 3\n1,A,B,C\n"), mapping).sizes.tolist() == [3]


def test_patterns_and_spare_skus(write):
    text = "order,product,name\n7-1,[A] Mug,\n7-2,[B] Tea,\n7-2,,Jam\n"
    keys = "columns: {order: order, sku: product, spare-sku: name}"
    patterns = r"patterns: {order: '(.*)[-_./]', sku: '\[(.*)\]'}"
    orders = so.read(write(text), write(f"orders:\n  {keys}\n  {patterns}\n", "m.yml"))
    assert (orders.ids.tolist(), orders.basket(0)) == (["7"], ["A", "B", "Jam"])


def test_a_catalog_is_read_by_the_mapping(write, saved):
    orders = write("order,sku\n1,A\n1,B\n")
    catalog = write("sku,ryhmä,tila,Cost per item\nA,x,0.5,2.50\nB,y,2,\n", "products.csv")
    mapping = saved(orders, catalog)
    edit(mapping, "    category:\n    volume:", "    category: ryhmä\n    volume: tila")
    found = so.read(orders, mapping, catalog).catalog
    assert (list(found.categories), list(found.volumes)) == (["x", "y"], [0.5, 2])
    assert found.take([0]).unit_costs.tolist() == [2.5] and pd.isna(found.unit_costs[1])
    with pytest.raises(InputError, match="no column 'tila'"):
        so.read_catalog(write("sku,ryhmä,Cost per item\nA,x,1\n"), mapping=mapping)


def test_a_catalog_that_contradicts_itself_has_a_way_past(write):
    catalog = write("sku,category\nA,x\nA,y\n")
    with pytest.raises(InputError, match="'accept: repeated skus'"):
        so.read_catalog(catalog)
    text = "catalog:\n  columns: {sku: sku, category: category}\n  accept: repeated skus\n"
    assert list(so.read_catalog(catalog, mapping=write(text, "m.yml")).categories) == ["x"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("[a]", "indented lines"),
        ("format: 2", "Upgrade"),
        ("order: x", "Did you mean 'orders'"),
        ("orders: {colums: {}}", "Did you mean 'columns'"),
        ("orders: {columns: {quantiy: x}}", "columns has the unknown key 'quantiy'"),
        ("orders: {columns: {date: [a, b]}}", "date is .* Give one value"),
        ("orders: {shape: wide}", "Give 'rows', "),
        ("orders: {header-row: first}", "Give the row's number"),
        ("orders: {separator: ';;'}", "one character"),
        ("orders: {encoding: klingon}", "not an encoding"),
        ("orders: {statuses: {s: {paid: maybe}}}", "s > paid is 'maybe'"),
        ("orders: {statuses: {s: {paid: keep, paid: drop}}}", "stands twice"),
        ("orders: {patterns: {sku: '('}}", "regular expression"),
        ("orders: {patterns: {sku: 'no brackets'}}", "regular expression"),
        ("orders: {columns: {sku: (heading)}}", "shape 'grouped'"),
        ("orders: {columns: {order: 1, sku: 2}, drop: x=1}", "no column for the mapping's 'x=1'"),
        ("plan: {locations: {Reno: ignor}}", "Did you mean 'ignore'"),
        ("plan: {locations: {Reno: keep, Annex: reno}}", "Did you mean 'Reno'"),
        ("plan: {shape: wide, columns: {sku: a, dc: b}, locations: {c: keep}}", "is wide"),
        ("plan:\n  decimal-mark: ,", "at line 2.*quotes around"),
        ("orders: " + "[" * 5000, "too deeply"),
    ],
    ids=lambda text: text[:40],
)
def test_a_slip_in_it_is_named(write, text, message):
    with pytest.raises(InputError, match=message):
        so.read(write("order,sku\n1,A\n"), write(text, "m.yml"))


def test_detect_refuses_a_misspelt_option(write):
    with pytest.raises(TypeError, match="sku_colum"):
        so.detect(write(MARCH), sku_colum="SKU")


def test_each_preset_is_a_valid_mapping_that_its_shop_gets():
    for kind, presets in all_presets().items():
        for name, preset in presets.items():
            table_mapping(preset["mapping"], kind.replace("orders", "lines"), name)
    assert preset_for(["Name", "Lineitem sku"], "orders").preset == "Shopify"
    assert preset_for(["Name", "Lineitem sku", "Order ID"], "orders").preset == ""


def test_the_advice_to_write_one_is_a_command(capsys, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    orders, report = write("order,sku\n1,A\n1,B\n"), write("sku,paikka\nA,n\nA,s\nB,n\n", "r.csv")
    advice = run(capsys, "evaluate", report, orders).err.partition("To write one: splitorder")[2]
    run(capsys, *shlex.split(advice.replace("FILE", "r.csv")))
    edit(tmp_path / "shop.yml", "  dc:", "  dc: paikka")
    assert (
        figures(capsys, "evaluate", report, orders, "--mapping", "shop.yml")["mean_shipments"] == 1
    )


def test_the_guides_example_works(write):
    text = (sources() / "book" / "files.md").read_text("utf-8").split("```yaml")[1].split("```")[0]
    rows = "1,A,03/04/2025,2,5,Reno,Returned\n1,POSTAGE,03/04/2025,1,5,Reno,Open\n"
    orders = write("Order No,Article,Ordered on,Qty,Unit price,Warehouse,Status\n" + rows)
    stock = write("Article,Location,On hand\nA,Reno,1\nA,Reno annex,2\nA,Store 4,8\n", "stock.csv")
    assert so.read(orders, write(text, "m.yml")).units.tolist() == [2]
    assert so.read_plan(stock, mapping=write(text, "m.yml")).units.tolist() == [[3]]


def test_the_reference_names_every_key_and_role():
    page = (sources() / "book" / "formats.md").read_text("utf-8")
    names = {
        *schema.COMMENTS,
        *schema.FAULTS,
        *(s for each in schema.SHAPES.values() for s in each),
    }
    names |= {role for holds in schema.ROLES for role in schema.roles_of(holds)}
    assert [name for name in names if f"`{name}`" not in page] == []
