"""Files that are too large, or built to exhaust a reader."""

import io
import json
import struct
import zipfile

import pytest

import ptptw
from ptptw.formats import limits
from tests.formats.samples import PLACE_ROWS, assert_places, ods, xlsx

WORKBOOK = xlsx(Places=PLACE_ROWS)
SHEET = "xl/worksheets/sheet1.xml"
LAUGHS = '<!DOCTYPE a [<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(9)) + "]>"


def edited(workbook, part, change):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name), compresslevel=1)
    return output.getvalue()


@pytest.mark.parametrize(
    ("head", "size", "limit"),
    [
        (b"x,y\n", limits.MAX_FILE_BYTES, "32 MB"),
        (b'{"format": "ptptw-scenario"', limits.MAX_MATRIX_FILE_BYTES, "512 MB"),
    ],
)
def test_an_oversized_file_is_refused_unread(tmp_path, head, size, limit):
    with open(tmp_path / "large", "wb") as file:
        file.write(head)
        file.truncate(size + 1)
    with pytest.raises(ptptw.InputError, match=f"the limit is {limit}"):
        ptptw.load(tmp_path / "large")


def test_the_limit_on_stops_is_exact(load, refusal):
    rows = [f"{k},{k % 70},{k // 70}\n" for k in range(5002)]
    assert len(load("id,x,y\n" + "".join(rows[:-1])).scenario.stops) == 5000
    assert "the limit is 5,000" in str(refusal("id,x,y\n" + "".join(rows)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: "x,y\n" + "1,2\n" * 100_000, "the limit is 5,000 stops"),
        (lambda: "x,y\n" + "1," * 600_000, "a line is too long"),
        (lambda: "x,y\n" + "\n" * 2_000_001, "2,000,000 lines"),
        (lambda: json.dumps([{"x": 1, "y": 2}] * 6000), "the limit is 5,000 stops"),
        (lambda: json.dumps([{"x": 1, "y": 2, f"k{k}": 3} for k in range(2000)]), "different keys"),
        (lambda: "<gpx>" + "<a/>" * 600_000 + "</gpx>", "600,000 tags"),
        (lambda: "<instance>" + "<a>" * 5000 + "</a>" * 5000 + "</instance>", "not VRP-REP"),
        (lambda: f"{LAUGHS}<gpx><wpt><name>&e9;</name></wpt></gpx>", "XML entities"),
        (lambda: '<!DOCTYPE a [<!ENTITY e SYSTEM "input.dat">]><instance>&e;</instance>', "XML entities"),
        (lambda: edited(WORKBOOK, SHEET, lambda xml: LAUGHS.encode() + xml), "XML entities"),
        (lambda: edited(WORKBOOK, SHEET, lambda xml: xml + b" " * limits.MAX_UNPACKED_BYTES), "unpacks to too much"),
        (lambda: edited(WORKBOOK, SHEET, lambda xml: xml.replace(b'r="H4"', b'r="XFD1048576"')), "too large"),
        (lambda: edited(WORKBOOK, SHEET, lambda xml: xml.replace(b'r="H4"', b'r="H900000"')), "too large"),
        (lambda: WORKBOOK[:2000], "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(2000), "damaged"),
    ],
)
def test_hostile_files_are_refused(refusal, content, message):
    assert message in str(refusal(content()))


def test_an_archive_that_understates_its_size_is_not_unpacked_past_it(refusal):
    data = bytearray(edited(WORKBOOK, SHEET, lambda xml: xml + b" " * 10_000_000))
    struct.pack_into("<I", data, data.rindex(SHEET.encode()) - 22, 500)  # the size in the central directory
    assert "damaged" in str(refusal(bytes(data)))


def test_an_ods_row_repeated_without_end_is_refused(refusal):
    repeat = b'<table:table-row table:number-rows-repeated="999999999">'
    content = edited(ods(PLACE_ROWS), "content.xml", lambda xml: xml.replace(b"<table:table-row>", repeat))
    assert "too large" in str(refusal(content))


def test_the_empty_rows_that_end_an_ods_sheet_are_no_fault(load):
    cells = b'<table:table-cell table:number-columns-repeated="1024"/>'
    rest = b'<table:table-row table:number-rows-repeated="1048572">%s</table:table-row></table:table>' % cells
    content = edited(ods(PLACE_ROWS), "content.xml", lambda xml: xml.replace(b"</table:table>", rest))
    assert_places(load(content, start="Inn").scenario)


def test_a_folder_and_a_missing_file_are_refused(tmp_path):
    for path, message in ((tmp_path, "a folder"), (tmp_path / "none", "no such file"), ("a\0b", "cannot be read")):
        with pytest.raises(ptptw.InputError, match=message):
            ptptw.load(path)
