"""Fit time = first_time · max(r^β, δ) to records of past work, by least squares on logarithms.

With x = ln r and y = ln time, the curve is a line that turns flat: y = a − min(b·x, D). This package calls
a = ln first_time the `height`, b = −β the `slope`, and D = −ln δ the `depth`, which all groups share.
"""
