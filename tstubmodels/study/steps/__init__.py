"""The steps of the workflow. Each has a module of its own, so that a job imports only what it needs."""
