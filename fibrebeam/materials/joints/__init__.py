"""The laws of connectors, of the interface under a topping, and of bond."""
