"""Short module paths, such as `splitorder.theory`, and where each lives.

Released programs import these, so a line is never deleted.
"""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "allocation": "model.allocation",
    "commands": "cli.commands",
    "comparison": "studies.comparison",
    "compiled": "_support.compiled",
    "contest": "publishing.contest",
    "covers": "scoring.covers",
    "datasets": "studies.datasets",
    "descriptives": "studies.descriptives",
    "display": "publishing.display",
    "errors": "_support.errors",
    "evaluation": "scoring.evaluation",
    "explanation": "scoring.explanation",
    "feasibility": "methods.core.feasibility",
    "files": "_support.files",
    "folders": "_support.folders",
    "handover": "operations.handover",
    "methods.bestsellers": "methods.paper.bestsellers",
    "methods.categories": "methods.paper.categories",
    "methods.emci": "methods.rivals.emci",
    "methods.greedy_orders": "methods.paper.greedy_orders",
    "methods.greedy_pairs": "methods.paper.greedy_pairs",
    "methods.greedy_seeds": "methods.paper.greedy_seeds",
    "methods.loops": "methods.core.loops",
    "methods.pair_search": "methods.rivals.pair_search",
    "methods.sales": "methods.paper.sales",
    "mip": "methods.core.mip",
    "network": "reading.network",
    "orders": "model.orders",
    "palette": "publishing.palette",
    "parallel": "_support.parallel",
    "periods": "model.periods",
    "plots": "publishing.plots",
    "plots.charts": "publishing.plots.charts",
    "plots.diagrams": "publishing.plots.diagrams",
    "plots.style": "publishing.plots.style",
    "problem": "methods.core.problem",
    "progress": "_support.progress",
    "reading.report": "model.report",
    "reading.workbooks": "reading.sheets",
    "settings": "case.settings",
    "sweeps": "studies.sweeps",
    "synthetic": "studies.synthetic",
    "tariff": "model.tariff",
    "theory": "studies.theory",
    "validation": "scoring.validation",
    "widgets": "publishing.widgets",
    "workbook": "operations.workbook",
}


class MovedModules:
    """An import hook that gives the very same module for a path in `MOVED`."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        package, _dot, path = name.partition(".")
        if package != "splitorder" or path not in MOVED:
            return None
        return ModuleSpec(name, self)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        # An import returns whatever its loader has left in sys.modules.
        path = MOVED[placeholder.__name__.removeprefix("splitorder.")]
        sys.modules[placeholder.__name__] = importlib.import_module(f"splitorder.{path}")
