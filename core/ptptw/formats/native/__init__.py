"""The two formats of our own: the scenario file and the plan file."""
