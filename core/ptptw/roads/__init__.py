"""Road times and road shapes from an OSRM server at an address that the user gives."""
