"""The search, for instances that have no Ω. `docs/search.md` explains the methods.

Only `method` and `watch` can be imported without loading Numba.
"""
