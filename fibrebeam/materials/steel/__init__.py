"""Reinforcing, prestressing and structural steel: grades, curves and the law."""
