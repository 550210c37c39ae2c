"""A team's list of customers, as a spreadsheet exports it."""

import datetime

MONDAY = datetime.date(2027, 1, 11)
WEDNESDAY = datetime.date(2027, 1, 13)
HEADER = "No,Name,Type,Lat,Lon,Opening hours,Duration,Revenue,Rep,Appointment,Frequency,Last visit,Phone"
PEOPLE = [
    "H1,Ada's home,home,52.50,13.30,Mon-Fri 8-17,,,Ada,,,,",
    "H2,Ben's home,home,52.52,13.45,Mon-Fri 9-16,,,Ben,,,,",
    "H3,Cleo's home,home,52.46,13.38,Tue-Thu 8:30-13:00,,,Cleo,,,,",
]
CUSTOMERS = [
    "K1,Mill,,52.51,13.42,,45,900,Ben,2027-01-13 15:00,,,111",
    "K2,Forge,,52.49,13.33,,30,500,,,weekly,2027-01-05,222",
    "K3,Dairy,,52.47,13.39,,30,400,Cleo,,weekly,2027-01-06,333",
    "K4,Quarry,,52.53,13.36,,60,300,,,every 2 weeks,2026-12-30,444",
    "K5,Wharf,,52.50,13.40,,20,200,,,,,555",
]


def write_list(path, customers=CUSTOMERS, people=PEOPLE):
    path.write_text("\n".join([HEADER, *people, *customers]), encoding="utf-8")
    return path


def days_of_each(scenario):
    """The days of the month on which each person has a tour."""
    days = {}
    for tour in scenario.tour_rules:
        days.setdefault(tour.traveller, []).append(tour.date.day)
    return {name: sorted(own) for name, own in days.items()}


def visits(plan, id):
    tours = {tour.id: tour for tour in plan.scenario.tour_rules}
    return [(tours[v.tour].traveller, tours[v.tour].date.day, v.start) for v in plan.visits if v.id == id]
