"""The tables beside the orders: catalogs, plans and stock reports, rules and costs."""

from .catalog import catalog_of, catalog_with_headers, printable, read_catalog
from .facts import check_dates
from .lists import read_costs, read_names, read_rules
from .plans import DATE_LABEL, read_plan
