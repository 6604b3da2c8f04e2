format: 1
version: 0.1.0
orders:
- orders.csv
catalog: catalog.csv
order-column:
- order_id
- date
region-column: zone
customer-column: buyer
drop:
- tila=peruttu
capacity:
- north=26
- 南=60%
shipment-cost: costs.csv
current: today.xlsx
current-date: '2000-02-14'
max-changes: 20%
max-workload:
- north=90%
count-single-skus: true
horizon: 45
move-cost: 0.1
until: '2000-03-13'
every: 2 weeks
from: '2000-02-14'
checksums:
  orders.csv: sha256:9147ec6746f6ccadad232eed2926ed0e8906656dbd1cc60c3208fc19d0785a2c
  catalog.csv: sha256:008d5d4112cb6d444dc5d4bbc34c3f9f885e513e6ee73f9762784411e96b0d99
  costs.csv: sha256:8c9ba3aba8f57ff16734a221f9e69c5baf155d3110ae2f3f3db37327ef9a8d1b
  today.xlsx: sha256:86cbf30ee0d832015c07cfcdceecc2f7689bbd09adc2d2596c75caeabef0658f
