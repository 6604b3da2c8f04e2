"""From tables to orders.

`files` sorts the tables, `layouts` finds each one's columns, and `extraction` makes lines of them.
`merging` joins the files' lines, and `assembling` turns those into orders.
"""

from .assembling import read_orders
