format: 1
version: 0.1.0
orders:
- orders.csv
catalog: catalog.csv
capacity:
- north=24
- 南=60%
rules: rules.csv
current: plan.xlsx
max-changes: 20%
shipment-cost: '6.5'
max-workload: 80%
seed: 7
split: '2000-01-10'
exclude:
- S40
fold-case: false
method: forecast
date-format: year-first
checksums:
  orders.csv: sha256:e6580e4b0b7bbcd2772de3cd07e6f886bec8dd7190b127ce4a603a346019d90b
  catalog.csv: sha256:b13cdcbc2dd89bf4ab2ebf3c18dc48229a7e9f0ba01324df0d5614174f463446
  rules.csv: sha256:b0da8ad6b209705216849a4105bda1f65d07d16b2684640799bfe7067ab1e032
  plan.xlsx: sha256:4bf67d609c7e36654f64adba6ad1550c8dd14d07d3ac591b015a94c9cf9edd7d
