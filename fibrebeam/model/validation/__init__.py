"""What makes a model wrong or doubtful beyond a single table: each file looks for one kind of fault."""
