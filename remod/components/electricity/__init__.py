"""Demand, generation, stores and trade of electricity, and what a power system owes."""
