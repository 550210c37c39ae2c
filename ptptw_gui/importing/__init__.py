"""The dialog that shows how a table will be read, and lets each guess be changed."""

from ptptw_gui.importing.dialog import ImportDialog

__all__ = ["ImportDialog"]
