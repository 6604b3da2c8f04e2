"""Which of the candidate columns plays each role."""

from collections.abc import Callable, Collection

from splitorder._support import InputError, did_you_mean, some_of

from .tables import Column, Table

# For each role, groups of column positions, from the surest to the least sure.
Candidates = dict[str, list[list[int]]]
Columns = dict[int, Column]
IN_PASSING = "name", "customer", "store", "trait"


def read_roles(
    table: Table,
    wanted: Candidates,
    extra: Collection[int] = (),
    optional: Collection[int] = (),
    tidy: bool = True,
    unfit: Callable[[str, int, Columns], bool] = lambda *_: False,
) -> tuple[dict[str, list[int]], Columns]:
    """Read each role's surest columns, and some more. Blank or unfit ones give way to the next.

    Returns the columns left for each role, and all the columns read.
    """
    columns: Columns = {}
    groups = {role: list(found) for role, found in wanted.items() if found}
    while True:
        positions = {p for found in groups.values() for p in found[0]}.union(extra, optional)
        if missing := positions - set(columns):
            needed = [found[0] for role, found in groups.items() if not role.startswith(IN_PASSING)]
            read = table.read(missing, optional=missing.difference(extra, *needed))
            columns |= {p: column.tidy() if tidy else column for p, column in read.items()}
        filled = {
            role: [
                p
                for p in found[0]
                if not _is_blank(columns[p], table.header[p])
                and not (len(found) > 1 and unfit(role, p, columns))
            ]
            for role, found in groups.items()
        }
        blank = [role for role, found in groups.items() if not filled[role] and len(found) > 1]
        if not blank:
            return {role: found for role, found in filled.items() if found}, columns
        for role in blank:
            groups[role].pop(0)


def _is_blank(column: Column, header: str) -> bool:
    if len(column.values) > 3:
        return False
    # A repeated header fills no column, though a lone SKU may be called "sku".
    empty = column.among(["", "--"])
    return bool((empty | column.among([header])).all() and (empty.any() or not len(column)))


def the_one(table: Table, positions: list[int], columns: Columns, role: str, cure: str) -> int:
    """Take the first of equally sure columns if they agree, and else stop."""
    first, *others = positions
    same = Column.same_groups if role == "order" else Column.same_cells
    if all(same(columns[first], columns[other]) for other in others):
        return first
    shown = ", ".join(f"{table.header[p]!r} (column {p + 1})" for p in positions)
    raise InputError(f"In {table.name}, the {role} could be any of {shown}. {cure}")


def lacking(table: Table, what: str, cure: str, name: str = "") -> InputError:
    if not any(table.header):
        return InputError(f"{table.name} is empty. Export it again.")
    if table.header_row < 0 or table.is_data(table.header_row):
        # Its cells may be someone's name and address.
        found = f"Its first row looks like data, in columns 1 to {len(table.header)}."
    else:
        found = f"Its columns are {some_of(filter(None, table.header), 30)}."
        found += did_you_mean(name, table.header)
    return InputError(f"{table.name} has no {what}. {found} {cure}")
