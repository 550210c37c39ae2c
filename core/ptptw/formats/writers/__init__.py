"""The formats that a plan can be exported in. Each module has `render(export) -> bytes` and loads on first use."""

from dataclasses import dataclass
from typing import Literal

from ptptw.model.scenario import Scenario


@dataclass(frozen=True)
class ExportFormat:
    extension: str
    label: str
    needs: Literal["earth", "clock"] | None = None

    def refusal(self, scenario: Scenario) -> str | None:
        """Why plans of this scenario cannot be written in this format, or None if they can."""
        if self.needs == "earth" and not scenario.earth:
            return f"{self.label} needs places on the earth (latitude and longitude), but this scenario lies on a plane"
        if self.needs == "clock" and scenario.clock is None:
            return f"{self.label} needs clock times, as places on the earth have, but this scenario has none"
        return None


MODULES = {
    ExportFormat(".csv", "CSV table"): "csv_table",
    ExportFormat(".xlsx", "Excel workbook"): "workbook",
    ExportFormat(".html", "Web page"): "page",
    ExportFormat(".ics", "Calendar (ICS)", "clock"): "calendar",
    ExportFormat(".gpx", "GPX route", "earth"): "gpx",
    ExportFormat(".geojson", "GeoJSON", "earth"): "geojson",
    ExportFormat(".json", "JSON plan"): "json_plan",
    ExportFormat(".sol", "Solution file"): "solution",
    ExportFormat(".kml", "KML map", "earth"): "kml",
    ExportFormat(".svg", "Map and timeline as one SVG figure"): "page.figure",
}
EXPORT_FORMATS = tuple(MODULES)
