"""The local search: one kind of move, a descent, kicks, and the rounds that join them."""
