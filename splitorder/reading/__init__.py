"""Reading orders, catalogs, plans, rules and costs as people really save them.

A file becomes `tables`, and those become `orders` or `side_tables`. What each shop calls things is
in `words.ini`.
"""

from splitorder.model import Network, Report, ShipmentCost

from .orders import read_orders
from .side_tables import read_catalog, read_costs, read_plan, read_rules
from .tables import input_files
