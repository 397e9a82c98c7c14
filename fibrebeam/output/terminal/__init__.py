"""Results, checks and studies as tables in a terminal."""
