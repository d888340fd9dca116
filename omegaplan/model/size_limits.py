"""The largest instances that omegaplan accepts."""

MAX_JOBS = 5_000_000
MAX_ASSIGNMENT_JOBS = 200_000
MAX_CURVE_POINTS = 10_000
MAX_ATTRIBUTE_DEPTH = 32
MAX_NAME_LENGTH = 500
MAX_MACHINES = 1_000
MAX_FAMILIES = 2_000
# With the fields of a real shop, Ω is held whole, and a search keeps a record for each job on each machine.
MAX_SHOP_ASSIGNMENT_JOBS = 3_000
MAX_SEARCH_JOBS = 20_000
MAX_SEARCH_PLACES = 1_000_000
MAX_EFFORT = 10_000
