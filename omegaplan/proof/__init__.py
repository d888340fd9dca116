"""Check a schedule's claims, without trusting whatever made it."""
