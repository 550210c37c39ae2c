"""Single values as people type them: numbers, coordinates, times, durations and opening hours."""
