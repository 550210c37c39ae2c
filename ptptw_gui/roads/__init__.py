"""Road times and road shapes from an OSRM server that the user names."""

from ptptw_gui.roads.dialog import RoadDialog

__all__ = ["RoadDialog"]
