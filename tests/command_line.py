"""Running the command line inside a test."""

import json
from typing import NamedTuple

from splitorder.cli import main
from splitorder.publishing.contest import order_lines
from splitorder.studies.datasets import sources

ORDERS = sources() / "data" / "tiny_shop_orders.csv"
CATALOG = sources() / "data" / "tiny_shop_catalog.csv"


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def run(capsys, *arguments):
    status = main([str(each) for each in arguments])
    return Outcome(status, *capsys.readouterr())


def figures(capsys, *arguments):
    outcome = run(capsys, *arguments, "--json")
    assert outcome.status == 0, outcome.err
    return json.loads(outcome.out, parse_constant=lambda name: 1 / 0)


def write_orders(orders, path):
    """Save dated orders as a shop would export them, and return the path."""
    order_lines(orders).to_csv(path, index=False)
    return path
