"""Pointing out statuses in unknown words, without showing what may be personal."""

import re
from collections import Counter
from collections.abc import Container, Iterable

import numpy as np

from splitorder._support import counted
from splitorder.reading.headers import Columns
from splitorder.reading.tables import Column, Table
from splitorder.reading.vocabulary import is_a

from .lines import KEPT, Lines
from .signals import STATUSES, says

MOST_VALUES = 12
ROW_TYPES = "event type", "document type"
# A date or number in a sentence. Masking it groups the sentences, and hides phone numbers.
_FIGURE = r" \S*\d\d\S*"
_NO_STATUS = re.compile(r"^[\d\W]*(\d[.,:/ -]\d|\d{4})[\d\W]*$|@|://|^[\[{]")
# How sure it is that a column holds statuses.
SURE, SUSPECT, MAYBE_AN_ADDRESS = range(3)


def suspect_columns(table: Table, used: Container[int]) -> list[int]:
    """The other columns that may hold a status, by their headers and their top rows."""

    def is_suspect(position: int, name: str) -> bool:
        if is_a(name, "of undoing"):
            return True
        if is_a(name, "personal") and not is_a(name, "of status"):
            return False
        cells = {re.sub(_FIGURE, " *", cell) for cell in table.sample(position)}
        if len(cells) > MOST_VALUES + 1 or _are_other_data(cells, name):
            return False
        telling = any(says(cell, "cancelled") for cell in cells)
        return not _is_harmless(name) or (telling and 2 * sum(map(_is_known, cells)) > len(cells))

    others = ((p, name) for p, name in enumerate(table.header) if name and p not in used)
    return [position for position, name in others if is_suspect(position, name)]


def _are_other_data(values: Iterable[str], name: str) -> bool:
    """Dates, amounts, phone numbers and links are no statuses, but a status may have a code."""
    code = r"\d{1,6}" if is_a(name, "of status") else ""
    return any(_NO_STATUS.search(value) and not re.fullmatch(code, value) for value in values)


def _is_harmless(name: str) -> bool:
    return is_a(name, "harmless", "option") and not is_a(name, "of status")


def judge_signals(
    header: list[str], columns: Columns, signals: dict[int, str], suspects: list[int]
) -> tuple[dict[int, str], dict[int, int]]:
    """Mend the signals by their values. Returns them, and the columns to question."""
    places = [p for p in signals if is_a(header[p], "state") and _known_share(columns[p]) < 0.5]
    signals = {p: kind for p, kind in signals.items() if p not in places}
    doubtful = dict.fromkeys(suspects, SUSPECT)
    if not any("status" in kind for kind in signals.values()):
        doubtful |= dict.fromkeys(places, MAYBE_AN_ADDRESS)
        for p in (p for p in suspects if _known_share(columns[p]) == 1):
            cancels = columns[p].where(lambda value: says(value, "cancelled")).any()
            if cancels and not _is_harmless(header[p]):
                signals[p] = "status"
    events = (p for p, kind in signals.items() if kind in ROW_TYPES)
    doubtful |= {p: SUSPECT for p in events if _known_share(columns[p]) < 1}
    return signals, doubtful | {p: SURE for p, kind in signals.items() if "status" in kind}


def _is_known(status: str) -> bool:
    return not status or says(status, "ordinary", "stands", "granted", "service line", *STATUSES)


def _known_share(column: Column) -> float:
    if len(column.values) > 5_000 or (blank := column.blank()).all():
        return 0.0
    return float(column.where(_is_known)[~blank].mean())


def question_statuses(
    lines: Lines, header: list[str], columns: Columns, doubtful: dict[int, int]
) -> None:
    for position, sureness in sorted(doubtful.items()):
        column, name = columns[position], header[position]
        undoing = is_a(name, "of undoing") and not is_a(name, "of status")
        if sureness != SURE and undoing and column.blank().any():
            # A date or a reason, which only cancelled or returned lines have.
            if filled := int((column.matches(r"[^0.,]") & (lines.reasons == KEPT)).sum()):
                lines.alerts.append(
                    f"The column {name!r} of {lines.name} is filled in {counted(filled, 'row')} "
                    f"that were kept. If those are cancelled or returned: `drop={name + '=*'!r}`"
                )
            continue
        if sureness == SURE:
            if len(column.values) < 100 and all(map(_is_known, column.values.to_pylist())):
                continue
            counts = Counter({v: n for v, n in _counts(column, lines).items() if not _is_known(v)})
            fault, secret = "has statuses that are not known", len(counts) > 2 * MOST_VALUES
        else:
            counts, named = _counts(column, lines), is_a(name, "of status", *ROW_TYPES)
            if not _may_be_statuses(counts, named) or _are_other_data(counts, name):
                continue
            # A name and an address go together.
            twin = any(p != position and column.same_groups(columns[p]) for p in doubtful)
            personal = sureness == MAYBE_AN_ADDRESS or twin or _may_be_people(counts)
            flags = all(is_a(value, "yes", "false") for value in counts)
            secret = not flags and (is_a(name, "personal") or (personal and not named))
            fault = "may be a status"
        ranked = [(v if len(v) <= 60 else v[:50] + "*", n) for v, n in counts.most_common() if v]
        listing = ", ".join(f"{value!r} in {counted(n, 'order')}" for value, n in ranked)
        options = [f"{name}={value}" for value, _ in reversed(ranked)]
        if secret or _are_other_data(counts, name):
            listing, options = "its values may be personal, and are not shown", [f"{name}=VALUE"]
        if ranked:
            lines.alerts.append(
                f"The column {name!r} of {lines.name} {fault}: {listing}. Those rows were kept. "
                "Only if a value means cancelled or returned, leave it out with "
                + " or ".join(f"`drop={option!r}`" for option in options)
            )


def _counts(column: Column, lines: Lines) -> Counter[str]:
    """How many of the orders that were kept have each value."""
    values = column.replaced(_FIGURE, " *")
    kept = lines.reasons == KEPT
    order, codes = lines.cells["order"].codes[kept], values.codes[kept]
    changed = (np.diff(codes, prepend=-1) != 0) & ~values.blank()[kept]
    new = (np.diff(order, prepend=-1) != 0) | changed
    counts = np.bincount(codes[new], minlength=len(values.values))
    return +Counter(dict(zip(values.values.to_pylist(), counts.tolist(), strict=True)))


def _may_be_statuses(counts: Counter[str], named: bool) -> bool:
    """A few repeated words or codes. Small numbers matter only if some are not positive."""
    worded = any(re.fullmatch(r"\D+|\d{3}|0|-\d+", value) for value in counts)
    few = 1 < len(counts) <= MOST_VALUES and (named or max(counts.values()) > 1)
    return few and (named or worded)


def _may_be_people(counts: Counter[str]) -> bool:
    """Most orders share one status. Names are more even, are rare, or read "Ada Lovelace"."""
    full_names = any(" " in value and (value.istitle() or value.isupper()) for value in counts)
    rare = sum(count == 1 for count in counts.values())
    return full_names or rare > 3 or max(counts.values()) < 0.5 * counts.total()
