"""Real weather years for a European country from the ERA5 reanalysis, and its load."""

from remod.profiles.sources.era5.fetching import fetch_era5

__all__ = ["fetch_era5"]
