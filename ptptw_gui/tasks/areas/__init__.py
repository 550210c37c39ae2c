"""Opening, downloading and using a map of the place where the trip lies."""
