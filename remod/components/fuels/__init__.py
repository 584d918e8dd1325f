"""Hydrogen, synthetic fuels and biomass."""
