"""The drawings' colours and dashes on white paper, and the room that their text takes."""

import unicodedata

TEXT, MUTED, FAINT, GRID, WAIT = "#1b2430", "#586474", "#aab1bb", "#dfe3e8", "#b86a00"
LATE, BONUS = "#d0201a", "#f2b705"
_TOURS = "#0b68b3 #c2500a #00805f #b8327d #5b3fb5 #8f6a00 #00788f #9c2f3f #5d7510 #44546a".split()
_DASHES = ("", "6 2", "1.5 1.5", "6 2 1.5 2", "3 3", "10 2", "6 1.5 1.5 1.5 1.5 1.5")  # for print without colour
LAYERS = {
    "park": {"fill": "#e2efdc"},
    "water": {"fill": "#cfe4f3", "fill-rule": "evenodd"},
    "stream": {"stroke": "#cfe4f3", "stroke-width": 5},
    "rail": {"stroke": "#dcdfe4", "stroke-width": 2},
    "path": {"stroke": "#dcdfe4", "stroke-width": 2},
    "street": {"stroke": "#dcdfe4", "stroke-width": 3},
    "road": {"stroke": "#c8cdd4", "stroke-width": 5},
    "highway": {"stroke": "#c8cdd4", "stroke-width": 5},
}
FONT_SIZE = 10


def colour(tour: int) -> str:
    return _TOURS[tour % len(_TOURS)]


def tint(tour: int) -> str:
    """The tour's colour, half mixed with white."""
    return "#" + bytes((part + 255) // 2 for part in bytes.fromhex(colour(tour)[1:])).hex()


def dashes(tour: int) -> str:
    return _DASHES[tour % len(_DASHES)]


def width_of(text: str) -> float:
    """An estimate, since the reader's program chooses the font."""
    return FONT_SIZE * sum(map(_ems, text))


def shortened(text: str, room: float) -> str:
    """On one line, and with an ellipsis if it is too wide."""
    text, used = " ".join(text.split()), 0.0
    if width_of(text) <= room:
        return text
    for count, letter in enumerate(text):
        used += width_of(letter)
        if used > room - FONT_SIZE:
            return text[:count].rstrip() + "…"
    return text


def wrapped(text: str, room: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and width_of(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(shortened(word, room))
    return lines


def _ems(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "MW@%…":
        return 1.0
    if letter in " .,:;'!()-/Ifijlrt":
        return 0.32
    if letter.isupper() or letter in "mw&":
        return 0.76
    return 0.57
