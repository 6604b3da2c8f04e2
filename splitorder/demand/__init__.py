"""The demand model: a distribution of future orders, fitted to the history.

Most SKUs have sold too rarely for their past orders to predict their next ones. So the model uses
each past order as a *template*, and draws a *scenario* by redrawing some of its lines. A line
keeps its SKU with a chance of about c / (c + shrinkage), where c is that SKU's number of past
lines. Otherwise it gets a *stand-in*: a SKU from the same *pool* of similar SKUs, drawn so that
each SKU appears at about its forecast *rate*. Shrinking many small samples toward a pooled one is
the idea of data pooling (Gupta and Kallus, 2022).

The files
---------
outlook         `forecast_rates`: each SKU's share of the future lines, from the next four files
features        summarizes a history as each SKU's counts and regression features
rates           forecasts the rates from the orders alone
season          adjusts them by last year's seasonal index
knowledge       adjusts them by launch dates, end dates and the retailer's own forecast
regimes         `regime_rates`: how the rates differ if the range turns over slowly or fast
pools           `choose_pools`: picks categories, clusters or communities, by held-out orders
clusters        finds those clusters and communities
scenarios       `fit_demand` combines rates and pools, and `draw_scenario` samples from the result
units           models quantities and the pace of orders, for finite stock
"""

from .outlook import RateForecast, as_shares, forecast_rates
from .pools import Pools, choose_pools
from .regimes import regime_rates, turnover_paces
from .scenarios import DemandModel, draw_baskets, draw_scenario, fit_demand, template_rows
