"""A model worked out for analysis, once, and then frozen: places, sections, layers, bodies, tendons and stages."""
