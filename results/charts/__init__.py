"""Painters that fill a Matplotlib figure. Only `results.plots` imports them, and only when asked."""
