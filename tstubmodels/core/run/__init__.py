"""Plan a model's inputs, and evaluate it on arrays."""
