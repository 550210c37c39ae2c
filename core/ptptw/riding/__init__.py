"""Tours on a timetable, where a leg's time depends on when it begins. They are timed minute by minute."""
