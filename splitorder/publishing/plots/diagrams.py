"""Pictures of small instances."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes

from splitorder.methods import AnyMethod, name_of, run
from splitorder.model import Allocation, Network, Orders
from splitorder.publishing.palette import ALERT, DARK, LIGHT, METHOD_COLORS, MIDDLE, OTHER
from splitorder.scoring import evaluate

from .style import axes_or_new, labels, legend_above, panels


def plan_grid(plan: Allocation, ax: Axes | None = None) -> Axes:
    """A square for each placement, with the SKUs across and the DCs down."""
    ax = axes_or_new(ax, 1.1 + 0.4 * len(plan.dcs))
    color = METHOD_COLORS.get(plan.details.get("method", ""), DARK)
    _grid(ax, plan.stocked.T, plan.skus, plan.dcs, color)
    ax.tick_params(axis="x", labelrotation=45, labelrotation_mode="xtick")
    return ax


def steps(orders: Orders, network: Network, method: AnyMethod, seed: int = 0) -> list[Axes]:
    """The plan after each step of a method, with what that step added in the method's colour."""
    draft = run(orders, network, method, seed)
    before, shown = np.zeros_like(draft.stocked), []
    for title, stocked in draft.steps:
        if (stocked != before).any():
            shown.append((title, before, stocked))
        before = stocked
    axes = panels(len(shown), 1.0 + 0.27 * len(orders.skus), sharey=True)
    rows = np.argsort(-draft.sales, kind="stable")
    for number, (ax, (title, before, stocked)) in enumerate(zip(axes, shown, strict=True), 1):
        color = METHOD_COLORS.get(name_of(method), OTHER)
        _grid(ax, (stocked & ~before)[rows], network.dcs, orders.skus[rows], color, 150)
        down, across = np.nonzero((stocked & before)[rows])
        ax.scatter(across, down, 150, "white", marker="s", edgecolors=color, linewidths=2)
        ax.set(title=textwrap.fill(f"{number}. {title}", 44 // len(shown) - 4), xlabel="DC")
    axes[0].set_ylabel("SKU, by falling sales")
    return axes


def order_grid(orders: Orders, plan: Allocation | None = None, ax: Axes | None = None) -> Axes:
    """Each order as a line that joins its SKUs. Orders that a plan splits are dashed."""
    ax = axes_or_new(ax, 1.0 + 0.27 * len(orders.skus))
    split = np.zeros(len(orders), bool)
    if plan is not None:
        split = evaluate(plan, orders).to_frame()["shipments"].to_numpy() > 1
    _grid(ax, np.zeros(orders.matrix.shape[::-1], bool), orders.ids, orders.skus, DARK)
    for row in range(len(orders)):
        skus = orders.skus.get_indexer(orders.basket(row))
        ax.plot(
            [row] * len(skus), skus, **_stroke(split[row]), marker="X" if split[row] else "o", ms=9
        )
    ax.set(xlabel="Order", ylabel="SKU")
    if plan is not None:
        _split_key(ax)
    return ax


def order_graph(orders: Orders, plan: Allocation, ax: Axes | None = None) -> Axes:
    """SKUs on a circle, joined if ordered together, and shaded by which of two DCs holds them."""
    ax = axes_or_new(ax, 3.4)
    stocked = plan.stocked_over(orders.skus)
    side = stocked[:, -1].astype(int) - stocked[:, 0]
    turn = np.argsort(np.argsort(side, kind="stable"))
    angle = np.pi / 2 + 2 * np.pi * (turn + 0.5) / len(side)
    x, y = np.cos(angle), np.sin(angle)
    baskets = (orders.skus.get_indexer(orders.basket(row)) for row in range(len(orders)))
    for pair in Counter(pair for basket in baskets for pair in combinations(basket, 2)):
        ends = list(pair)
        ax.plot(x[ends], y[ends], **_stroke(not stocked[ends].all(axis=0).any()))
    for name, where, *point in zip(labels(orders.skus), side, x, y, strict=True):
        fill, ink = {-1: (DARK, "white"), 0: (MIDDLE, "black"), 1: ("white", "black")}[where]
        box = {"boxstyle": "circle,pad=0.4", "facecolor": fill, "edgecolor": DARK}
        ax.text(point[0], point[1], name, color=ink, ha="center", va="center", bbox=box)
    ax.set(xlim=(-1.25, 1.25), ylim=(-1.25, 1.25), aspect="equal")
    ax.axis("off")
    return ax


def _grid(
    ax: Axes,
    filled: np.ndarray,
    across: Sequence[str],
    down: Sequence[str],
    color: str,
    size: int = 300,
) -> None:
    x, y = np.meshgrid(range(len(across)), range(len(down)))
    ax.scatter(x, y, 10, LIGHT)
    ax.scatter(x[filled], y[filled], size, color, marker="s")
    ax.set_xticks(range(len(across)), labels(across))
    ax.set_yticks(range(len(down)), labels(down))
    ax.set(xlim=(-0.6, len(across) - 0.4), ylim=(len(down) - 0.4, -0.6))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)


def _stroke(split: bool) -> dict:
    return {
        "color": ALERT if split else DARK,
        "linestyle": "--" if split else "-",
        "linewidth": 1.8,
    }


def _split_key(ax: Axes) -> None:
    key = [ax.plot([], [], **_stroke(split))[0] for split in (False, True)]
    legend_above(ax, key, ["One parcel", "Split"])
