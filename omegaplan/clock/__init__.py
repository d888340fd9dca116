"""Dates and times, and the working time between them. The solvers never see these."""
