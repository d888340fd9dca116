"""The read-only HTTP API and pages."""
