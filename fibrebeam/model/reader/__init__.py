"""From a file to a `Model`: its text, its syntax, the line of each key, and its JSON schema."""
