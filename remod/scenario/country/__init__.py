"""Turns `germany` into another country, from one table of its figures."""
