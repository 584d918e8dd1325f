"""Divides a scenario among its regions, and joins them by corridors."""
