# Partial mappings for exports that the general words would misread. Detection starts from the
# first preset whose file has every header of `has` and none of `lacks`, and fills in the rest.
#
# `mapping` has the keys of any mapping. Its headers, and those of `has` and `lacks`, are phrases as
# words.ini explains them. A column that is missing or blank is left to the general words.

orders:
  Shopify:
    has: [Name, <line> sku]
    lacks: [order (<code>)]  # Beside a real order number, "Name" is the customer's.
    mapping: &shopify
      columns:
        order: Name
        date: Created at
        quantity: Lineitem quantity
        price: Lineitem price
        cancelled: Cancelled at
        sent: Fulfilled at
      once-per-order: [Financial Status, Fulfillment Status, Cancelled at, Fulfilled at]
      statuses:
        Financial Status:
          pending: keep
          authorized: keep
          partially_paid: keep
          paid: keep
          partially_refunded: keep
          refunded: drop unless sent
          voided: drop (cancelled)
          expired: drop (cancelled)
  Shopify, without SKUs:
    has: [Name, Lineitem name]
    lacks: [order (<code>)]
    mapping: *shopify
  Mercado Libre, JSON:
    has: [pack_id, date_closed]
    mapping:
      columns: {pack-id: pack_id}
  Amazon:
    has: [amazon-order-id]
    mapping:
      columns: {order: amazon-order-id, amount: item-price}  # That price is for all the units.
  Amazon, by seller:
    has: [order-item-id, quantity-purchased]
    mapping:
      columns: {order: order-id, amount: item-price}
  eBay:
    has: [Sales Record Number]
    mapping:
      columns: {sku: Custom Label (SKU)}
  WooCommerce:
    has: ["Item #", Order Number, SKU]
    mapping:
      columns: {price: Item Cost}
  Magento:
    has: [increment_id]
    mapping:
      columns: {order: increment_id}
  PrestaShop:
    has: [id_order, product_reference]
    mapping:
      columns: {sku: product_reference}
  Shopware:
    has: [orderNumber, productNumber]
    lacks: [sku]
    mapping:
      columns: {sku: productNumber}
  Odoo:
    has: [Order Reference, Order Lines *]
    mapping:
      columns: {order: Order Reference}
  Odoo, for import:
    has: [name, date_order, order_line *]
    mapping:
      columns: {order: name}
  Rakuten:
    has: [商品管理番号, システム連携用SKU番号]
    mapping:
      columns: {sku: システム連携用SKU番号, date: 注文日時}
  Rakuten, without SKUs:
    has: [商品管理番号]
    mapping:
      columns: {sku: 商品番号, date: 注文日時}
  Instacart lines:  # Its "order_number" counts a customer's orders.
    has: [order_id, add_to_cart_order]
    mapping: &instacart
      columns: {order: order_id}
  Instacart orders:
    has: [order_id, order_dow]
    mapping: *instacart
  Ozon: &ozon  # Its "SKU" is Ozon's own number.
    has: [Артикул, SKU]
    mapping:
      columns: {sku: Артикул}
  Online Retail:
    has: [Invoice (No), StockCode]
    mapping:
      cancelled-prefix: C

catalog:
  Lightspeed:
    has: [handle, supply_price]
    mapping:
      columns: {family: handle, category: product_category}
  Shopify:  # A product's variants share a handle, and only the first row describes them.
    has: [(URL) Handle]
    mapping:
      columns: {family: (URL) Handle}
  Wix:
    has: [handleId, fieldType]
    mapping:
      columns: {family: handleId, category: collection}
  Squarespace:
    has: [Product ID Non Editable]
    mapping:
      columns: {first-row: Product ID Non Editable}
  BigCommerce:
    has: [Item, Inventory Tracking, Bin Picking Number]
    mapping:
      columns: {first-row: Name, name: Name}
  BigCommerce, older:
    has: [Item Type, Product Code/SKU]
    mapping:
      columns: {first-row: Product Type}
  Magento:
    has: [product_type, attribute_set_code]
    mapping:
      columns: {type: product_type}
  Ozon: *ozon

plan:
  Lightspeed:
    has: [handle, supply_price]
    mapping:
      shape: wide
      locations: {inventory_*: keep, "*": ignore}
  Loyverse:
    has: [Sold by weight, Track stock]
    mapping:
      shape: wide
      locations: {In stock *: keep, "*": ignore}
  Square:
    has: [Token, Current Quantity *]
    mapping:
      shape: wide
      locations: {Current Quantity *: keep, "*": ignore}
  Shopify:  # After the product's own columns comes one for each location.
    has: [Handle, Option1 Name, SKU]
    lacks: [Location]
    mapping:
      shape: wide
      locations: {Handle: ignore, Title: ignore, Option*: ignore, HS Code: ignore, COO: ignore, "*": keep}
  Ozon: *ozon
