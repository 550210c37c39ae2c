"""The dynamic programme: the best stays for a given order of stops."""
