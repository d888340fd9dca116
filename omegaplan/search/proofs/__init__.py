"""Exact methods for small instances. Each ends with a proof, or with a bound when its work runs out."""
