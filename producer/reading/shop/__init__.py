"""The sheets that describe the shop: its machines, its changeovers and its calendar."""
