"""Orders, the assortment, the network, prices and plans. It reads no file."""
