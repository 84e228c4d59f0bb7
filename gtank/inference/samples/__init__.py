"""The serials of one series, and what is declared about them."""
