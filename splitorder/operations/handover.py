"""A plan with what operations needs beside it: the saving to expect, and the moves."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pandas as pd

from splitorder._support.errors import InputError, warn
from splitorder._support.files import PathLike
from splitorder._support.wording import counted, some_of
from splitorder.methods import DEFAULT, AnyMethod, allocate
from splitorder.methods.core.problem import Problem
from splitorder.model.allocation import Allocation
from splitorder.model.orders import Cut, Orders
from splitorder.reading.network import Network

from .backtest import Backtest, run_backtest
from .moves import ranked_moves
from .workbook import write_workbook


@dataclass(frozen=True, eq=False)
class HandOver:
    """What `hand_over` returns.

    Attributes
    ----------
    plan
        The plan, made from all the orders.
    backtest
        The evidence for its saving, or None if the orders cannot give any.
    moves
        The additions and removals by falling `saving`, or None without a current plan. A move's
        saving is a forecast for 1,000 orders, with all the other moves made. It ranks the moves,
        and does not add up to the backtest's.
    notes
        Sentences that belong with the figures.
    """

    plan: Allocation
    backtest: Backtest | None
    moves: pd.DataFrame | None
    notes: list[str]

    def save(self, path: PathLike) -> None:
        """Write an Excel workbook, which `read_plan` reads back as the plan."""
        write_workbook(path, self.plan, self.backtest, self.moves, self.notes)

    def to_dict(self) -> dict[str, Any]:
        """The backtest's figures and the notes, ready for JSON."""
        if (test := self.backtest) is None:
            return {"backtest": None, "notes": self.notes}
        figures = {
            "baseline": test.baseline,
            "saving": test.saving._asdict(),
            "unit": test.unit,
            "today": test.before.to_dict(),
            "proposed": test.after.to_dict(),
        }
        return {"backtest": figures, "notes": self.notes}


def hand_over(
    orders: Orders,
    network: Network,
    method: AnyMethod = DEFAULT,
    seed: int = 0,
    split: Cut = 0.5,
    **options: Any,
) -> HandOver:
    """Plan on all the orders, and estimate the saving by a backtest.

    The backtest runs the same method on the orders before `split`, and scores it against the
    network's current plan on the orders after. Without a current plan, `sales` stands in for it.
    The other parameters are those of `allocate`.
    """
    plan = allocate(orders, network, method, seed, **options)
    periods = orders.split(split) if len(orders) > 1 else (orders, orders.take(slice(0)))
    try:
        test = run_backtest(*periods, network, method, seed, options)
        notes = [
            f"The saving comes from a backtest: the method planned on the first "
            f"{counted(test.history_orders, 'order')}, and was scored against {test.baseline} on "
            "the rest. The plan itself uses all the orders."
        ]
        notes += filter(None, [test.caution])
    except InputError as error:
        test, notes = None, [f"No saving is promised, because the backtest failed. {error}"]
        warn(notes[0])
    if network.current is None:
        return HandOver(plan, test, None, notes)
    notes += current_plan_notes(orders, network)
    notes.append("If today's plan was made with the later orders in view, the saving is too low.")
    return HandOver(plan, test, ranked_moves(plan, orders, network, seed), notes)


def current_plan_notes(orders: Orders, network: Network) -> list[str]:
    """Say where today's plan does not match the assortment or the capacities."""
    if (current := network.current) is None:
        return []
    notes = []
    if len(new := orders.skus.difference(current.skus)):
        notes.append(
            f"Today's plan lacks {counted(len(new), 'SKU')}: {some_of(new, 3)}. Each takes one "
            "change. To score today's plan, they are put in its fullest DC."
        )
    if len(gone := current.skus.difference(orders.skus)):
        notes.append(
            f"The assortment lacks {counted(len(gone), 'SKU')} of today's plan: "
            f"{some_of(gone, 3)}. They are removed as discontinued. A catalog can keep them."
        )
    problem = Problem.of(orders, network)
    for dc, room in zip(network.dcs, problem.room(problem.current), strict=True):
        if room < 0:
            notes.append(f"Today's plan is {problem.amount(-room)} over capacity in {dc}.")
    return notes
