"""Lower bounds. Each holds for any prices at all; good prices only make it higher."""
