"""Fit learning curves to a file of records, save the fit, and apply it to job lists."""
