"""From a plan to its cost: `inventory` gives the stock, `costs` its annuities, `accounts` the rest.

`model` puts them together. Nothing here knows of the search.
"""
