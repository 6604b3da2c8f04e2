"""What the reader says when the words are unknown, or the result makes no sense."""

import random
import shlex
import warnings

import pandas as pd
import pytest
from command_line import figures, run

from splitorder import InputError, InputWarning, read_orders
from splitorder.reading import vocabulary

pytestmark = pytest.mark.filterwarnings("error::splitorder.InputWarning")

PEOPLE = ["Ada Secret", "Bo Secret", "Cy Secret"]


def shop(rng):
    """Lines with a status, a flag for returns, quantities, and personal columns."""
    rows = []
    for order in range(rng.randint(8, 60)):
        status = rng.choices(["shipped", "pending", "cancelled", "refunded"], [8, 2, 1, 1])[0]
        person, day = rng.choice(PEOPLE), f"2025-03-{1 + order // 3:02}"
        for sku in rng.sample(range(25), rng.randint(1, 4)):
            quantity, back = rng.choice([1] * 12 + [2, 3, -1]), rng.choice(["no"] * 19 + ["yes"])
            rows.append(
                [order + 100, f"S-{sku}", day, status, back, quantity, person, f"{person} Street"]
            )
    names = ["order", "sku", "date", "status", "returned", "qty", "customer name", "address"]
    return pd.DataFrame(rows, columns=names)


def baskets(orders):
    return {name: orders.basket(row) for row, name in enumerate(orders.ids)}


@pytest.mark.parametrize("seed", range(120))
def test_nonsense_words_never_give_other_orders_in_silence(tmp_path, seed):
    rng = random.Random(seed)

    def nonsense():
        return "".join(rng.choices("bcdfghjklmpqrvwxzþñж語", k=rng.randint(4, 9)))

    lines = shop(rng)
    right = baskets(read_orders(lines))
    share = 1 if seed % 2 else 0.5
    for column in ("status", "returned"):
        words = {word: nonsense() for word in sorted(set(lines[column])) if rng.random() < share}
        lines[column] = lines[column].replace(words)
    names = {name: nonsense() for name in lines if rng.random() < share}
    lines.rename(columns=names).to_csv(tmp_path / "a.csv", index=False)
    advised = {f"{role}_column": names.get(role, role) for role in ("order", "sku")}
    for options in ({}, advised):
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always")
            try:
                orders = read_orders(tmp_path / "a.csv", **options)
                said = [str(each.message) for each in told]
                assert said or baskets(orders) == right
                said.append(str(orders.report))
            except InputError as refusal:
                assert not options
                said = [str(refusal)]
        assert "Secret" not in str(said)


def test_the_advice_for_an_unknown_status_can_be_pasted(capsys, write):
    # As in Shopify's files, the status stands on an order's first row alone.
    rows = (
        "1,A,valmis\n1,B,\n2,A,ei käy 1.3.2025\n2,C,\n3,B,valmis\n4,C,ei käy 2.3.2025\n5,A,valmis\n"
    )
    path = write("order,sku,tila\n" + rows)
    answer = figures(capsys, "describe", path)
    (note,) = answer["warnings"]
    assert "'valmis' in 3 orders" in note and "status" in answer["not_found"]
    advice = shlex.split(note.partition("leave it out with ")[2].split(" or ")[0])
    assert advice == ["--drop", "tila=ei käy *"]
    answer = figures(capsys, "describe", path, *advice)
    assert (answer["orders"], answer["left_out"]["dropped"], answer["warnings"]) == (3, 3, [])
    assert "Not found: status, date, quantity, volume" in run(capsys, "describe", path).out


def test_a_drop_that_finds_nothing_is_told(write):
    path = write("order,sku,tila\n1,A,x\n")
    with pytest.raises(InputError, match="'tilla=x' names no column"):
        read_orders(path, drop="tilla=x")
    with pytest.warns(InputWarning, match="'tila=y' matches no row"):
        read_orders(path, drop="tila=y")


def test_known_statuses_show_what_an_unknown_header_holds(read, write):
    assert read(write("order,sku,tila\n1,A,Delivered\n2,B,Cancelled\n3,C,Pending\n")) == "A | C"


@pytest.mark.parametrize(
    "status",
    ["Not shipped", "Delivered, and the buyer was not yet refunded anything", "Can be returned"],
)
def test_orders_that_stand(read, write, status):
    assert read(write(f'order,sku,status\n1,A,"{status}"\n')) == "A"


@pytest.mark.parametrize("header", ["收货人", "Ship To State", "xqz"])
def test_few_repeated_names_are_not_shown(write, header):
    rows = "".join(f"{n},A,{PEOPLE[n > 6]}\n" for n in range(9))
    with warnings.catch_warnings(action="ignore"):
        report = read_orders(write(f"order,sku,{header}\n{rows}")).report
    assert "Secret" not in str(report)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("order,sku\n" + "7,A\n7,B\n" * 5, "One id in 'order' covers 10 of the 10 rows"),
        ("order,sku,date\n1,A,2025-01-01\n1,B,2025-04-01\n", r"order_column=\['order', 'date'\]"),
        ("receipt,sku,date\n1,A,2025-01-01\n1,B,2025-01-02\n", "on different days"),
        ("receipt,sku,store id\n1,A,7\n1,B,8\n", r"\['receipt', 'store id'\]"),
        ("order,sku,cancel reason\n1,A,\n2,B,Ada rang\n", r"drop='cancel reason=\*'"),
        ("order,sku\n1,7001\n2,7001.0\n", "count as two SKUs"),
        ("order,sku\n1,tea\n2,ｔｅａ\n", "'tea' and 'ｔｅａ' count as two SKUs"),
        ("order,variation id\n1,0\n2,0\n3,0\n4,5\n", "75% of the rows"),
        ("order,sku\n1,TRUE\n2,FALSE\n3,TRUE\n3,A\n4,B\n4,FALSE\n", "sell best"),
        ('order,sku\n1,"A,B"\n2,"B,C"\n3,A\n', "sku_separator=','"),
        ("order,sku,date\n1,A,2025-01-01\n2,A,\n3,A,\n", "2 orders had no date.*date_column"),
        ("order,item no\n1,1\n1,2\n2,1\n", "may only number the lines"),
    ],
)
def test_senseless_results_are_warned_of(write, text, message):
    with pytest.warns(InputWarning, match=message):
        read_orders(write(text))


def test_flags_are_no_skus(write):
    with pytest.raises(InputError, match="only true and false"):
        read_orders(write("order,item\n1,TRUE\n2,FALSE\n"))


def test_lists_are_split_as_advised_and_names_with_commas_are_left(read, write):
    assert read(write("order,sku\n1,\"['A', 'B']\"\n2,A\n"), sku_separator=",") == "A B | A"
    assert read(write('order,item\n1,"Mug, red"\n2,"Cup, red"\n')) == "Mug, red | Cup, red"


def test_counts_before_packed_items_are_no_part_of_them(read, write):
    assert read(write("order,line items\n1,2x A|1x B\n2,1x A\n")) == "A B | A"
    assert read(write("order,item 1,item 2\n1,10 x 15 frame,B\n")) == "10 x 15 frame B"


def test_a_mostly_blank_date_gives_way(write):
    rows = "1,A,2025-01-09,2025-01-01\n" + "".join(f"{n},A,,2025-01-0{n}\n" for n in range(2, 6))
    assert read_orders(write("order,sku,date,paid at\n" + rows)).report.columns["date"] == "paid at"


def test_goods_are_not_called_fees(write):
    skus = [*(f"{n}" for n in range(1000, 1100)), "电动风扇", "3fee41ab9c"]
    path = write("order,sku\n" + "".join(f"{n},{sku}\n" for n, sku in enumerate(skus)))
    assert read_orders(path).report.notes == []


def test_every_kind_in_the_word_list_is_one_that_is_read():
    english, *others = vocabulary._LANGUAGES[1:]
    assert {kind for language in others for kind in language} - set(english) == {"producto"}
    for kind in english:
        assert not vocabulary.is_a("qqq qqq", kind), kind


@pytest.mark.parametrize("money", ["Amount", "Line total", "Betrag"])
@pytest.mark.parametrize("minus", ["-5.00", "$-5", "-$0.50", "(5.00)", "5.00-", "−5 €", "EUR -5"])
def test_a_negative_amount_is_questioned_and_the_advice_drops_no_more(read, write, money, minus):
    path = write(f"order,sku,{money}\n1,A,5.00\n1,B,0.00\n2,A,{minus}\n3,C,-0.00\n3,D,-\n")
    with pytest.warns(InputWarning, match=rf"negative in 1 row .*drop='{money}<0'"):
        assert read(path) == "A B | A | C D"
    assert read(path, drop=f"{money}<0") == "A B | C D"


def test_a_negative_amount_is_questioned_unless_its_quantity_tells_of_a_return(read, write):
    assert read(write("order,sku,qty,amount\n1,A,1,5\n1,B,1,3\n2,A,-1,-5\n")) == "A B"
    with pytest.warns(InputWarning, match="negative in 1 row"):
        read(write("order,sku,qty,amount\n1,A,1,5\n1,B,1,3\n2,A,1,-5\n"))


def test_dates_that_are_those_of_the_lines_are_not_remarked_on(read, write):
    rows = "".join(f"{n},A,2025-03-{n:02}\n{n},B,2025-03-{n + 2:02}\n" for n in range(1, 25))
    assert read(write("order,sku,date\n" + rows)) == " | ".join(["A B"] * 24)


def test_ids_that_number_the_parts_of_an_order_are_questioned(read, write):
    with pytest.warns(InputWarning, match="ending such as '-2'"):
        read(write("order,sku\n1001,A\n1001,B\n1002-1,A\n1002-2,C\n"))
    assert read(write("order,sku\n20250301-1,A\n20250301-2,B\n1002-1,C\n")) == "A | B | C"
    assert read(write("order,sku,date\n101/24,A,2024-03-01\n101/25,B,2025-03-01\n")) == "A | B"


def test_ids_that_were_saved_as_floats_are_the_same_orders(read, write):
    whole = write("order,sku\n1001,A\n1001,B\n1002,C\n", "old.csv")
    floats = write("order,sku\n1002.0,C\n1003.0,A\n", "new.csv")
    assert list(read_orders([whole, floats]).ids) == ["1001", "1002", "1003"]
    assert list(read_orders(write("order,sku\n1.0,A\n1.0,B\n1.1,A\n")).ids) == ["1.0", "1.1"]
    with pytest.warns(InputWarning, match="'7' and '7.0' count as two orders"):
        assert read(write("order,sku\n7,A\n7,B\n7.0,C\n")) == "A B | C"
