"""A plan's score on orders, and whether it is valid."""

from .evaluation import Evaluation, evaluate
from .explanation import explain
from .intervals import Interval, clustered_by, interval
from .totals import Baskets, baskets_of, order_costs, ship_flat, workload_shares
from .validation import violations
