"""The schema of config.yaml, its reader, and the models and files that a config names."""
