"""The paper's mixed-integer model, on HiGHS."""
