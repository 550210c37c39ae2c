"""The map, the timeline and the itinerary as pictures, on paper and on the clipboard."""

from ptptw_gui.exporting.saving import copy_picture, save_picture

__all__ = ["copy_picture", "save_picture"]
