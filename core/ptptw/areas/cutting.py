"""Cuts a box out of an extract, in memory that does not grow with the file."""

import gc
import struct
from array import array
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import osmium
from numpy.typing import NDArray
from osmium.filter import IdFilter, KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

from ptptw.areas.box import Box
from ptptw.errors import InputError

MOST_NODES = 10_000_000
TOO_LARGE = f"the area would hold more than {MOST_NODES:,} points of the map; plan a smaller region at a time"
_PIECE_BYTES, _MOST_BLOCK_BYTES = 8 << 20, 32 << 20
# osmium keeps a bit for every id up to the largest in a set, which for today's nodes would be 1.6 GB.
_IDS_AT_ONCE = 2**32
_LOCATION = np.dtype([("id", "<i8"), ("x", "<i4"), ("y", "<i4")])  # as in osmium's sparse file index
_DRAWN_OR_NAMED = (
    "natural",
    "leisure",
    "landuse",
    "waterway",
    "building",
    "tourism",
    "amenity",
    "highway",
    "restriction",
)
Ids = NDArray[np.int64]


def cut(extract: Path, box: Box, target: Path, report: Callable[[float], None]) -> None:
    """Keeps whole every way that enters the box, with the turn restrictions and the outlines that it belongs to."""
    file = osmium.io.File(str(extract), "pbf")
    nodes = _nodes_in(extract, box, target.with_name("locations"), lambda share: report(0.3 * share))
    if not len(nodes):
        raise InputError("the map has nothing around these places; it is of another region")
    ways = np.unique(np.concatenate([_ways_through(file, part) for part in _parts(nodes)]))
    report(0.55)
    relations, members = _relations_of(file, ways)
    ways, used = np.union1d(ways, members), array("q")
    way: Any
    for way in osmium.FileProcessor(file, WAY).with_filter(IdFilter(ways.tolist())):
        used.extend(node.ref for node in way.nodes)
    report(0.75)
    with osmium.SimpleWriter(osmium.io.File(str(target), "pbf,add_metadata=false")) as writer:
        for kind, ids in ((NODE, np.union1d(nodes, used)), (WAY, ways), (RELATION, relations)):
            for part in _parts(ids):
                with osmium.io.Reader(file, kind) as reader:
                    osmium.apply(reader, IdFilter(map(int, part)), writer)


def _parts(ids: Ids) -> list[Ids]:
    return np.split(ids, np.flatnonzero(np.diff(ids // _IDS_AT_ONCE)) + 1)


def _nodes_in(extract: Path, box: Box, scratch: Path, report: Callable[[float], None]) -> Ids:
    """osmium writes each piece's locations to a file for numpy to sift, since a Python loop takes 4 µs a node."""
    west, south, east, north = (edge * 1e7 for edge in box)
    found, size = [np.zeros(0, np.int64)], extract.stat().st_size
    with extract.open("rb") as file:
        for piece in _pieces(file):
            index = osmium.index.create_map(f"sparse_file_array,{scratch.name}")
            with osmium.io.Reader(osmium.io.FileBuffer(piece, "pbf"), NODE) as reader:
                osmium.apply(reader, osmium.NodeLocationsForWays(index))
            del index
            rows = np.fromfile(scratch, _LOCATION)
            x, y = rows["x"], rows["y"]
            found.append(rows["id"][(west <= x) & (x <= east) & (south <= y) & (y <= north) & (rows["id"] > 0)])
            scratch.write_bytes(b"")
            if sum(map(len, found)) > MOST_NODES:
                raise InputError(TOO_LARGE)
            report(file.tell() / size)
    return np.unique(np.concatenate(found))


def _pieces(file: BinaryIO) -> Iterator[bytes]:
    """The blocks of a PBF file stand alone, so its header and any run of them is a file too."""
    header, blocks = _block(file), bytearray()
    while block := _block(file):
        blocks += block
        if len(blocks) >= _PIECE_BYTES:
            yield header + blocks
            blocks.clear()
    yield header + blocks


def _block(file: BinaryIO) -> bytes:
    """A length, a BlobHeader message whose field 3 is the size of the blob, and the blob."""
    if not (prefix := file.read(4)):
        return b""
    head = file.read(min(struct.unpack(">I", prefix.ljust(4))[0], 1 << 16))
    remaining, size = iter(head), -1
    while size < 0 and (key := _varint(remaining)):
        value = _varint(remaining)
        if key >> 3 == 3:
            size = value
        elif key & 7 == 2:
            remaining = iter(bytes(remaining)[value:])
    if not 0 <= size <= _MOST_BLOCK_BYTES or len(blob := file.read(size)) < size:
        raise InputError("the file is cut off or damaged; download it again")
    return prefix + head + blob


def _varint(data: Iterator[int]) -> int:
    value = 0
    for place, byte in enumerate(data):
        value |= (byte & 127) << 7 * place
        if byte < 128:
            break
    return value


def _ways_through(file: osmium.io.File, nodes: Ids) -> Ids:
    gc.collect()  # frees the set before this one
    tracker = osmium.IdTracker()
    for node in map(int, nodes):
        tracker.add_node(node)
    ways = osmium.FileProcessor(file, WAY).with_filter(tracker.contains_filter())
    return np.fromiter((way.id for way in ways), np.int64)


def _relations_of(file: osmium.io.File, ways: Ids) -> tuple[Ids, Ids]:
    """The relations that matter here, and all their ways."""
    tracker, kept, members = osmium.IdTracker(), array("q"), array("q")
    for way in map(int, ways):
        tracker.add_way(way)
    relations = osmium.FileProcessor(file, RELATION).with_filter(KeyFilter(*_DRAWN_OR_NAMED))
    relations.with_filter(TagFilter(("type", "multipolygon"), ("type", "restriction")))
    relation: Any
    for relation in relations.with_filter(tracker.contains_filter()):
        kept.append(relation.id)
        members.extend(member.ref for member in relation.members if member.type == "w")
    return np.unique(np.array(kept, np.int64)), np.array(members, np.int64)
