"""Laws of concrete, steel, bond, connectors, creep, shrinkage and tension stiffening. They know no mesh.

Public here is what the author of a law needs beside `fibrebeam.law`.
"""

from fibrebeam.materials.context import Bar, ConcreteProperties, Exposure, Tie
from fibrebeam.materials.self_checks import Finding, check_law

__all__ = ["Bar", "ConcreteProperties", "Exposure", "Finding", "Tie", "check_law"]
