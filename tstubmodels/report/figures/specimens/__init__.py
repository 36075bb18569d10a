"""Figures of single specimens, made from their inputs."""
