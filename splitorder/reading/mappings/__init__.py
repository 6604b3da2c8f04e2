"""What a shop's files mean, and the YAML file in which a user sees and edits that."""

from .loading import table_mapping
from .mapping import Mapping
from .table import HEADING, SHEET, UNAMBIGUOUS, TableMapping, how_to_map
