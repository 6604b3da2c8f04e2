"""Counts and lists of names, as messages and sentences write them."""

from collections.abc import Iterable


def some_of(names: Iterable[object], most: int = 5) -> str:
    """Quote the first few names for a message, and count the rest."""
    listed = list(names)
    shown = ", ".join(repr(str(name)[:60]) for name in listed[:most])
    return shown if len(listed) <= most else f"{shown} and {len(listed) - most:,} more"


def counted(number: float, noun: str) -> str:
    """Write "1 SKU" or "2,000 SKUs"."""
    return f"{number:,.10g} {noun}{'' if number == 1 else 's'}"


def listed(names: Iterable[object]) -> str:
    """Write "a, b and c"."""
    *first, last = [str(name) for name in names] or ["none"]
    return f"{', '.join(first)} and {last}" if first else last
