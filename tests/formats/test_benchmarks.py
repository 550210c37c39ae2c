"""Solomon's format in its dialects, OPTW, VRPLIB and VRP-REP."""

import json
import math

import pytest

import ptptw
from tests.formats.samples import CUSTOMERS, SOLOMON_ROWS, assert_customers, fixture, xlsx

SOLOMON, VRPLIB, VRPREP = fixture("solomon.txt"), fixture("tiny.vrp"), fixture("vrprep.xml")
KEYS = ("id", "x", "y", "demand", "readyTime", "dueTime", "serviceTime")


def lines(rows=SOLOMON_ROWS, between=" ", cell="{}"):
    return "".join(between.join(cell.format(value) for value in row) + "\n" for row in rows)


DIALECTS = {
    "classic": SOLOMON,
    "no header": lines(),
    "ids from 1, decimals": lines([(k + 1, *rest) for k, *rest in SOLOMON_ROWS], "   ", "{:.2f}") + "\r\n",
    "numpy": lines(cell="{:.18e}"),
    "preamble": "60\n3\n" + lines(between="\t"),
    "fleet on one line": "3 60\n" + lines(),
    "named preamble": "TINY\nVEHICLE NUMBER 3\nCAPACITY 60\n" + lines(),
    "comments": "# made up\n# CUST_NO. X_COORD Y_COORD DEMAND READY_TIME DUE_DATE SERVICE_TIME\n" + lines(),
    "unknown header": "Kd Ost Nord Last Frueh Spaet Zeit\n" + lines(),
    "tabs to align": "CUST NO.\tXCOORD.\tYCOORD.\tDEMAND\tREADY TIME\tDUE DATE\tSERVICE   TIME\n"
    + lines(between="\t\t"),
    "closing row": SOLOMON + "999 0.00 0.00 0.00 0.00 0.00 0.00\n",
    "depot again": lines([*SOLOMON_ROWS, (4, *SOLOMON_ROWS[0][1:])]),
    "depot last": lines([*SOLOMON_ROWS[1:], SOLOMON_ROWS[0]]),
    "end mark": SOLOMON + "EOF\n\x1a",
    "csv": "id,x,y,demand,tw_start,tw_end,service_time\n" + lines(between=","),
    "csv, windows unnamed": "id,x,y,demand,w1,w2,service\n" + lines(between=","),
    "csv, close before the service ends": "id,x,y,demand,open,close,service\n"
    + lines([(*row[:6], row[6] * 9) for row in SOLOMON_ROWS], ","),
    "csv with an index": ",".join(["", *KEYS]) + "\n" + lines([(k, *r) for k, r in enumerate(SOLOMON_ROWS)], ","),
    "pandas, no names": ",0,1,2,3,4,5,6\n" + lines([(k, *r) for k, r in enumerate(SOLOMON_ROWS)], ","),
    "no ids": ",".join(KEYS[1:]) + "\n" + lines([row[1:] for row in SOLOMON_ROWS], ","),
    "reversed": ";".join(KEYS[::-1]) + "\n" + lines([row[::-1] for row in SOLOMON_ROWS], ";"),
    "decimal commas": lines(between=";", cell="{},0"),
    "records": json.dumps({"customers": [dict(zip(KEYS, row, strict=True)) for row in SOLOMON_ROWS]}),
    "a record a line": "\n".join(json.dumps(dict(zip(KEYS, row, strict=True))) for row in SOLOMON_ROWS),
    "columns": json.dumps(dict(zip(KEYS, zip(*SOLOMON_ROWS, strict=True), strict=True))),
    "rows": json.dumps(SOLOMON_ROWS),
    "depot apart": json.dumps(
        {
            "customers": [{"xy": [x, y], "demand": q, "time_window": [a, b]} for x, y, q, a, b in CUSTOMERS],
            "depot": {"xy": [12, 14], "time_window": [0, 310]},
        }
    ),
    "keyed": json.dumps(
        {
            f"customer_{k}" if k else "depart": {"coordinates": {"x": x, "y": y}, "demand": q, "ready": a, "due": b}
            for k, x, y, q, a, b, _ in [*SOLOMON_ROWS[1:], SOLOMON_ROWS[0]]
        }
    ),
    "vrplib": VRPLIB,
    "vrplib with tabs": VRPLIB.replace(" : ", ":\t").replace("_SECTION", "_SECTION :").replace(" ", "\t"),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_gets_the_papers_setting_and_says_so(load, dialect):
    loaded = load(DIALECTS[dialect])
    assert_customers(loaded.scenario)
    assert loaded.paper_setting and any("paper's setting" in note for note in loaded.notes)
    assert loaded.warnings == ()
    assert load(DIALECTS[dialect], **vars(loaded.options)).scenario == loaded.scenario


def test_options_change_the_setting(load):
    options = {"rate": 2, "min_stay": 20, "max_stay": 30, "capacity": 9, "rounding": "nearest", "decimals": 1}
    loaded = load(SOLOMON, customers="1,3-3", **options)
    scenario = loaded.scenario
    assert [(s.id, s.rate, s.min_stay, s.max_stay) for s in scenario.stops] == [("1", 2, 20, 30), ("3", 2, 20, 30)]
    assert (scenario.capacity, scenario.travel.rounding, scenario.travel.decimals) == (9, "nearest", 1)
    assert "rate 2, stays 20 to 30, distances rounded to 1 decimal, capacity 9" in " ".join(loaded.notes)


def test_customers_count_positions_and_cut_the_matrix_too(load):
    assert [stop.id for stop in load(VRPLIB, customers="2-3").scenario.stops] == ["3", "4"]
    scenario = load(fixture("scenario-v1.json"), customers="3", capacity=math.inf).scenario
    assert (scenario.travel.times.values.tolist(), scenario.capacity) == ([[0, 9, 7], [9, 0, 4], [7, 4, 0]], None)


@pytest.mark.parametrize("customers", ["0-2", "2-4", "3-1", "a", ""])
def test_customers_outside_the_file_are_refused(refusal, customers):
    assert refusal(SOLOMON, customers=customers).field == "customers"


@pytest.mark.parametrize(
    "order", [(0, 1, 2, 6, 3, 4, 5), (0, 1, 2, 4, 5, 3, 6), (0, 1, 2, 6, 4, 5, 3), (1, 2, 3, 4, 5)]
)
def test_another_order_without_a_header_is_a_question(load, refusal, order):
    content = xlsx(Sheet=[[row[k] for k in order] for row in SOLOMON_ROWS[1:] + SOLOMON_ROWS[:1]])
    question = refusal(content)
    assert question.option == "columns" and "Add --columns" in str(question)
    words = ("id", "x", "y", "demand", "ready", "due", "service")
    assert_customers(
        load(content, columns=",".join(words[k] for k in order), start=None if 0 in order else "3").scenario
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SOLOMON.replace(" 27 ", " far "), "line 12, column 'YCOORD.': y must be a number, not 'far'"),
        (SOLOMON.replace("148         12", "148 long"), "line 12, column 'SERVICE TIME': duration must be a number"),
        (SOLOMON.replace(" 19 ", " NaN "), "line 12, column 'DEMAND': demand must be a number, not 'NaN'"),
        (SOLOMON.replace(" 102 ", " "), "line 12: the row is too short"),
        (SOLOMON.replace(" 102 ", " 102 7 "), "line 12: the row is too long"),
        (SOLOMON.replace(" 310 ", " "), "line 10: the row is too short"),
        (SOLOMON + "4\n", "line 14: the row is too short"),
        (SOLOMON.replace("    3    ", "    1    "), "line 13: duplicate id '1': line 11 has it too"),
        (SOLOMON.replace(" 148 ", " 90 "), "line 12: the window ends before it opens"),
        (lines().replace("12 14", "12 north"), "line 1, column 3: y must be a number"),
        (lines().replace(" 310", ""), "line 1: the row is too short"),
        (SOLOMON[: SOLOMON.index("    0")], "no places were found"),
        (lines((k, k, k, 0, 0, 9, 0) for k in range(5002)), "the limit is 5,000"),
        (fixture("optw.txt").replace(" 2 4 102", " 102"), "line 5: the row is too short"),
        (fixture("optw.txt").replace("25.00", "much"), "line 5: profit must be a number"),
        (VRPLIB.replace("3 4 27", "3 4"), "line 11: the row is too short"),
        (VRPLIB.replace("3 102 148", "3 102 48"), "line 21: the window ends before it opens"),
        (VRPLIB.replace("3 19\n", ""), "DEMAND_SECTION lacks node '3'"),
        (VRPLIB.replace("3 19", "2 19"), "line 16: duplicate id '2'"),
        (VRPLIB.replace(": 4", ": 5"), "line 4: DIMENSION is 5, but there are 4 nodes"),
        (VRPLIB.replace(": 4", ": 999999999"), "the limit is 5,000"),
        (VRPLIB.replace("FLOOR_2D", "XRAY1"), "line 7: EDGE_WEIGHT_TYPE 'XRAY1' is not supported"),
        ("NAME: a\nTYPE: b\nCLIENTS [id x y]:\nc1 2 3\n", "line 3: this is not VRPLIB"),
        (VRPREP.replace("<cy>27", "<cy>far"), "node '2': cy must be a number"),
        (VRPREP.replace('node="2"', 'node="9"'), "the network has no node '9'"),
        (VRPREP.replace("</nodes>", "</node>"), "line 10: not valid XML"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_input_is_refused_with_its_place_and_cause(refusal, text, message):
    assert message in str(refusal(text))


def test_optw_has_fixed_stays_prizes_and_free_travel(load):
    scenario = load(fixture("optw.txt")).scenario
    assert [(s.min_stay, s.max_stay, s.prize, s.opens, s.last_start) for s in scenario.stops] == [
        (12, 12, 40, 33, 71),
        (6, 6, 25, 102, 148),
        (9, 9, 31, 180, 235),
    ]
    assert (scenario.travel, scenario.latest_return) == (
        ptptw.Travel(rounding="floor", decimals=1, cost_per_distance=0),
        310,
    )
    assert load(fixture("optw.txt").replace("21.00", "21.25")).scenario.travel.decimals == 2


@pytest.mark.parametrize(
    ("rule", "rounding"),
    [("EUC_2D", ("nearest", 0)), ("EXACT_2D", ("none", 0)), ("FLOOR_2D\nSCALE : 100", ("floor", 2))],
)
def test_vrplib_keeps_its_own_rounding(load, rule, rounding):
    assert_customers(load(VRPLIB.replace("FLOOR_2D", rule)).scenario, rounding)


@pytest.mark.parametrize(("rule", "leg"), [("CEIL_2D", 11), ("MAN_2D", 14), ("MAX_2D", 9), ("ATT", 4)])
def test_other_metrics_become_a_matrix(load, rule, leg):
    assert load(VRPLIB.replace("FLOOR_2D", rule)).scenario.travel.times.values[0, 1] == leg


def test_vrplib_with_prizes_keeps_its_own_problem(load):
    loaded = load(VRPLIB.replace("DEPOT_SECTION", "PRIZE_SECTION\n1 0\n2 7\n3 8\n4 9\nDEPOT_SECTION"))
    assert [(s.prize, s.min_stay, s.max_stay, s.rate) for s in loaded.scenario.stops] == [
        (p, 12, 12, 0) for p in (7, 8, 9)
    ]
    assert (loaded.scenario.capacity, loaded.paper_setting) == (60, False)


@pytest.mark.parametrize(
    ("layout", "weights"),
    [("FULL_MATRIX", "0 3 4\n3 0 5 4\n5 0"), ("LOWER_ROW", "3 4 5"), ("UPPER_DIAG_ROW", "0 3 4 0 5 0")],
)
def test_explicit_weights_follow_the_depot_and_are_sketched(load, layout, weights):
    head = f"NAME: m\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    scenario = load(f"{head}EDGE_WEIGHT_SECTION\n{weights}\nDEPOT_SECTION\n2\n-1\n").scenario
    assert scenario.travel.times.values.tolist() == [[0, 3, 5], [3, 0, 4], [5, 4, 0]]
    assert math.dist(*scenario.positions[1:]) == pytest.approx(4, abs=1e-3)
    assert scenario.latest_return >= 12 + 2 * 15


def test_vrprep_joins_requests_to_their_nodes(load):
    assert_customers(load(VRPREP).scenario, ("nearest", 2))


def test_vrprep_links_become_a_matrix(load):
    links = '<link tail="4" head="1"><length>7</length></link>'
    links += '<link tail="1" head="2" directed="true"><length>2</length></link>'
    times = load(VRPREP.replace("<euclidean/>", f"<links>{links}</links>")).scenario.travel.times.values
    assert (times[0, 1], times[1, 0], times[1, 2], times[2, 1]) == (7, 7, 2, math.inf)


def test_a_day_without_an_end_reaches_the_stops_slots(load):
    nodes = '<node id="0" type="0"><cx>0</cx><cy>0</cy></node><node id="1"><cx>3</cx><cy>4</cy></node>'
    windows = "<tw><start>500</start><end>510</end></tw><tw><start>600</start><end>610</end></tw>"
    request = f'<requests><request node="1">{windows}</request></requests>'
    scenario = load(f"<instance><network><nodes>{nodes}</nodes></network>{request}</instance>").scenario
    assert scenario.latest_return >= 600 + 15 + 5
