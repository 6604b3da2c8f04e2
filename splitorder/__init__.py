"""Which SKUs to stock in which distribution center (DC), so that orders rarely split."""

import importlib
import sys
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from ._support.moved import MOVED, MovedModules

if TYPE_CHECKING:
    from ._support.cache import use_cache
    from ._support.errors import InputError, InputWarning, NoPlanError
    from .methods import METHODS, allocate
    from .model.allocation import Allocation
    from .model.orders import Catalog, Orders
    from .operations.handover import hand_over
    from .operations.replaying import replay
    from .publishing import plots as plots
    from .publishing import widgets as widgets
    from .reading import read_catalog, read_orders, read_plan
    from .reading.network import Network
    from .scoring.evaluation import Evaluation, evaluate
    from .scoring.explanation import explain
    from .scoring.validation import violations
    from .studies import datasets as datasets
    from .studies import descriptives as descriptives
    from .studies import sweeps as sweeps
    from .studies import synthetic as synthetic
    from .studies import theory as theory
    from .studies.comparison import compare

__version__ = version("splitorder")
__all__ = [
    "METHODS",
    "Allocation",
    "Catalog",
    "Evaluation",
    "InputError",
    "InputWarning",
    "Network",
    "NoPlanError",
    "Orders",
    "allocate",
    "compare",
    "evaluate",
    "explain",
    "hand_over",
    "read_catalog",
    "read_orders",
    "read_plan",
    "replay",
    "use_cache",
    "violations",
]
# Each name is imported on first use, so that the command's help does not wait for pandas.
_HOMES = {
    "_support.cache": ("use_cache",),
    "_support.errors": ("InputError", "InputWarning", "NoPlanError"),
    "methods": ("METHODS", "allocate"),
    "model.allocation": ("Allocation",),
    "model.orders": ("Catalog", "Orders"),
    "operations.handover": ("hand_over",),
    "operations.replaying": ("replay",),
    "reading": ("read_catalog", "read_orders", "read_plan"),
    "reading.network": ("Network",),
    "scoring.evaluation": ("Evaluation", "evaluate"),
    "scoring.explanation": ("explain",),
    "scoring.validation": ("violations",),
    "studies.comparison": ("compare",),
}
sys.meta_path.insert(0, MovedModules())

if not TYPE_CHECKING:  # A type checker would take any misspelt name for one of these.

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"{__name__}.{home}"), name)
                return globals()[name]
        if name in MOVED or name in ("methods", "reading"):
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
