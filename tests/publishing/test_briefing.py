import re

import pytest

import splitorder as so
from splitorder.publishing import briefing
from splitorder.studies.synthetic import generate


def page(orders, **limits):
    network = so.Network.equal(2, "70%")
    network = network.replace(current=so.allocate(orders, network, "sales"), **limits)
    result = so.hand_over(orders, network, split=None)
    parts = [briefing.verdict(result, network), briefing.wave_table(result)]
    parts += [briefing.dc_table(result, orders.catalog), briefing.region_table(result)]
    sentences = briefing.terms(result, network) + briefing.about_waves(result)
    return result, [part.text for part in parts] + sentences


def test_the_verdict_comes_in_words_and_money_and_names_no_option():
    result, texts = page(generate(2_000, 250), max_changes=30, shipment_cost=6, max_workload=0.9)
    money = f"Make these moves. Expect to save about {result.promise.total.mean:,.0f} in shipping"
    assert texts[0].startswith(money)
    assert not re.search("--|`|max_", " ".join(texts))


def test_thin_data_is_said_first_and_gets_no_saving():
    with pytest.warns(so.InputWarning, match="No saving is promised"):
        _, texts = page(generate(9, 8))
    assert texts[0].startswith("There is too little data")
    assert "%" not in texts[0]
    assert "Saving" not in texts[1]


def test_no_change_is_a_verdict_too():
    assert page(generate(500, 50), max_changes=0)[1][0].startswith("Keep today's plan.")
