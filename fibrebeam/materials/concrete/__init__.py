"""Concrete: its grades, and its laws for compression, tension, creep and shrinkage."""
