"""Heuristics from later papers."""
