"""The loads in their combinations: the service states and the design forces that the checks read."""
