"""Turns plain Python arithmetic into a kernel that runs many candidates at once.

The model's code runs once on symbols instead of numbers, which records an expression graph
(`operations`, `graph`, `branching`, `rewriting`). The graph is simplified (`program`) and compiled
by numba (`emitter`, `kernel`). Nothing here knows about energy.
"""
