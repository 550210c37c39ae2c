"""Example scenarios and the application icon."""
