"""Example scenarios and the application icon."""

from ptptw_resources.catalogue import Example, examples

__all__ = ["Example", "examples"]
