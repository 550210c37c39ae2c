"""Child processes that prove: they can be ended at once, and can be kept to an idle core."""
