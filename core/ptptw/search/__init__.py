"""Large neighbourhood search over orders of stops."""
