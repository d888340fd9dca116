"""What a schedule is, and how one is made from an order of the jobs."""
