"""The compiled daily simulation. Importing its modules loads numba."""
