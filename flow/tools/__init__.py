"""Finds, fetches and starts the outside programs."""
