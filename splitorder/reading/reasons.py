"""Why a row is left out."""

REASONS = (
    "cancelled",
    "returned",
    "not shipped",
    "no SKU",
    "repeated",
    "not in the catalog",
    "excluded",
)
NO_ORDER = "no order id"
# While reading, each row has a small number: KEPT, or else its reason's code.
KEPT = 0
REASON_CODES = {reason: number for number, reason in enumerate((*REASONS, NO_ORDER), 1)}
