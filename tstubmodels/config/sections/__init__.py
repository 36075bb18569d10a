"""Each section of the config, with its own checks. docs/config.md is generated from the descriptions here."""
