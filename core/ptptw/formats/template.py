"""A workbook to fill in, with the headings for a trip or a team and a few invented places."""

import io
from pathlib import Path

from ptptw.errors import InputError
from ptptw.system.atomic import FilePath, write_bytes

# Each heading with its width and what to type under it.
_COLUMNS = {
    "Name": (20, "Any text. Only the name and the position are needed; delete the columns that you do not use."),
    "Type": (
        12,
        "start or end; hotel, for the nights under Day; home, where its Traveller starts and ends; pause, for a row"
        " without a position; flight or train, with its Day, its departure under Appointment and its Duration."
        " Any other word is a category, such as museum. Restaurants are visited for meals.",
    ),
    "Latitude": (10, "In degrees, such as 47.5105."),
    "Longitude": (10, "In degrees, such as 7.5911; west is negative."),
    "Opening hours": (
        28,
        "Such as 9-17, or Tue-Fri 9-12, 14-18; Sat 10-16. On a start or a home: when you can be out. On a pause: the"
        " time within which it lies.",
    ),
    "Closed on": (11, "Such as Mondays, or Sun, holidays, 25 Dec."),
    "Duration": (10, "The usual stay, such as 90 min or 1:30, or a range, 1-2 h. Beside a rating it may vary by 30 %."),
    "Rating": (8, "How good the time there is, on any scale. For the worth of a whole visit, head the column Score."),
    "Fee": (7, "The entrance fee, which counts against a budget."),
    "Must visit": (10, "yes, or empty."),
    "Appointment": (
        13,
        "When a booked visit starts: 14:00, or 2027-05-04 14:00, or sunset. On the end: when you must be there.",
    ),
    "Time windows": (24, "When the visit may start, such as 10:00-10:30, 15:00-15:30."),
    "Day": (
        7,
        "The only days for this row: 2, or 1-3, or a date, or a weekday. For a hotel, the day before its night.",
    ),
    "Traveller": (11, "The only people for this row, between commas. Each name gets a tour on each day."),
    "Preferred time": (14, "A wish that is kept where it can be: 9-12, afternoon, Tue 14:00 or sunset."),
    "May be late": (12, "By how much a visit may miss its window or its appointment, such as 15 min."),
    "After": (14, "The name of a place that the same tour must have visited before this one."),
    "How often": (14, "For repeated visits: weekly, every 2 weeks, 3 a week, or Mon, Wed, Fri."),
    "Last visit": (11, "Beside How often: the date that tells when the next visit is due."),
    "Parking": (9, "The time to park or to queue before a visit, such as 10 min."),
    "Skills": (12, "On a place: what its visit needs. On a home: what that traveller has. Put commas between them."),
    "Travels by": (11, "On a start or a home: walking, cycling or driving."),
    "Longest shift": (13, "On a start or a home: the most time from setting off to being back, such as 8 h."),
    "Max km": (8, "On a start or a home: the farthest that one tour goes."),
    "Hourly cost": (11, "On a start or a home: what an hour of a tour costs, in the money of a column headed Score."),
}
_ROWS = [
    ["Station", "start", 47.5476, 7.5896, "", "", "", "", "", "", "", "", "1"],
    ["Swan Inn", "hotel", 47.5581, 7.5878, "", "", "", "", "", "", "", "", "1"],
    ["Paper Museum", "museum", 47.5547, 7.6031, "10-17", "Mondays", "1:30", 4.6, 15],
    ["Picture Gallery", "museum", 47.5540, 7.5942, "Tue-Sun 10-18", "", "2-3 h", 4.7, 22],
    ["Old Town Walk", "sight", 47.5565, 7.5905, "", "", "2 h", 4.5],
    ["Bell Tower", "sight", 47.5564, 7.5924, "", "", "45 min", 4.4, 6, "", "", "10:00-10:30, 15:00-15:30"],
    ["Boat Trip", "sight", 47.5598, 7.5884, "", "", "1 h", 4.3, 18, "yes", "14:00", "", "2"],
    ["Rose Garden", "park", 47.5590, 7.5815, "8-20", "", "1 h", 4.2],
    ["The Carp", "restaurant", 47.5572, 7.5935, "11:30-14:30, 18-22", "", "1 h", 4.4],
    ["Noodle House", "restaurant", 47.5552, 7.5872, "11-22", "", "45 min", 4.2],
    ["Station", "end", 47.5476, 7.5896, "", "", "", "", "", "", "17:00", "", "2"],
]
_NUMBERS = ("Latitude", "Longitude", "Rating", "Fee")


def write_template(path: FilePath) -> None:
    """Write a workbook whose first sheet `load` reads, and whose second explains the headings. Raises InputError."""
    import xlsxwriter

    if Path(path).suffix.lower() != ".xlsx":
        raise InputError("the template is a workbook, so its name must end in .xlsx", file=str(path))
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        places, guide = workbook.add_worksheet("Places"), workbook.add_worksheet("What to type")
        bold = workbook.add_format({"bold": True, "bottom": 1})
        text = workbook.add_format({"num_format": "@"})  # or a spreadsheet would make a date of 9-17
        places.write_row(0, 0, list(_COLUMNS), bold)
        places.freeze_panes(1, 1)
        guide.write_row(0, 0, ["Heading", "What to type"], bold)
        guide.set_column(0, 0, 16, workbook.add_format({"valign": "top"}))
        guide.set_column(1, 1, 100, workbook.add_format({"text_wrap": True}))
        for column, (heading, (width, advice)) in enumerate(_COLUMNS.items()):
            places.set_column(column, column, width, None if heading in _NUMBERS else text)
            guide.write_row(column + 1, 0, [heading, advice])
        for number, row in enumerate(_ROWS, 1):
            places.write_row(number, 0, row)
    write_bytes(path, output.getvalue())
