"""The pathway as the optimiser sees it: many plans at once, their slopes, and a linear model."""
