"""How sure a ranking is: under other weights, other values, other scales and other methods."""
