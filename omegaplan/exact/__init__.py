"""The paper's exact methods: Ω, the sort, the assignment and its kernel."""
