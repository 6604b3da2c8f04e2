"""From a file of any format to tables of text. `formats` is the door."""

from .column import TEXT, Column, refuse_damaged
from .formats import tables_of
from .sheets import SheetTable, pick_sheets
from .sources import BASKET_SUFFIXES, Source, guarded, input_files
from .table import Table, arrow_columns
from .text import SEPARATORS, TextTable, rows_of
