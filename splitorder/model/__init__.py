"""Orders, the assortment, the network, prices and plans. Only `edge` leads to a file."""

from .allocation import MOST_DCS, Allocation, count_dcs, from_masks, to_masks
from .catalog import Catalog
from .lines import OrderLines
from .network import Amount, Network, ShipmentCost, read_shipment_cost
from .orders import DAY, Array, Cut, Date, Orders, order_matrix, require_multi_sku
from .report import Report
from .tariff import Tariff
