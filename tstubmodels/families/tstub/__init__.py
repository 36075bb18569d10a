"""T-stubs in tension: one module per publication."""
