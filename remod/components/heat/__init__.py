"""Heat for buildings and for industry."""
