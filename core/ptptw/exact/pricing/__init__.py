"""Prices on the rules that walks ignore, and the search for the prices that give the lowest bound."""
