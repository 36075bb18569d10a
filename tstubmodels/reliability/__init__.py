"""Designs under load: their reliability index, the factor that meets a target, and the size that a load requires."""
