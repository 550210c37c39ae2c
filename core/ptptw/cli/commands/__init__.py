"""One module a command. A command's docstring is its help."""
