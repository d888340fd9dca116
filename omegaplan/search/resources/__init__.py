"""The best resources for a fixed line-up: a convex problem along each machine."""
