"""Detection collects its remarks in a list. Most are warnings, since the orders may be wrong."""


class Note(str):
    """A remark that only `describe` and the book show, such as an offer to leave out fees."""
