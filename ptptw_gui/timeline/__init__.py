"""The Gantt timeline: a row for each visit."""

from ptptw_gui.timeline.view import TimelineView

__all__ = ["TimelineView"]
