"""The tables of the model file, and the shapes of its parts."""
