import io
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import pandas as pd
import pytest

import splitorder as so
from splitorder._support.wording import listed
from splitorder.publishing import plots
from splitorder.publishing.display import say, show
from splitorder.publishing.palette import METHOD_COLORS
from splitorder.publishing.plots.style import STYLE

NAMES = ["<script>x</script>", r"$\frac$ and $5", "_hidden", "北仓 & co"]


def test_sentences_and_tables_escape_names():
    table = pd.DataFrame({NAMES[0]: NAMES}, pd.Index(NAMES, name=NAMES[0]))
    for shown in (say(*NAMES), show(table)):
        text = "".join(ElementTree.fromstring(shown.markup).itertext())
        assert all(name in text for name in NAMES)
        assert "<script>" not in shown.markup
        assert "mathjax_ignore" in shown.markup


def test_tables_format_numbers_but_leave_codes_alone():
    table = pd.DataFrame({"sku": ["007", "1E5"], "n": [1200, 3], "share": [0.256, None]})
    cells = show(table, {"share": ".1%"}).text.split()
    assert cells[3:] == ["0", "007", "1,200", "25.6%", "1", "1E5", "3", "–"]
    assert listed("abc") == "a, b and c"


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_stay_text_in_a_figure():
    with plt.rc_context(STYLE):
        ax = plots.shares(pd.DataFrame([[1, 2, 3, 4]], ["row"], NAMES), "Share")
        ax.figure.savefig(svg := io.BytesIO(), format="svg")
    plt.close(ax.figure)
    texts = {node.text for node in ElementTree.fromstring(svg.getvalue()).iter()}
    assert set(NAMES) <= texts


def test_every_method_has_a_colour_of_its_own():
    assert len({METHOD_COLORS[name] for name in so.METHODS}) == len(so.METHODS)
