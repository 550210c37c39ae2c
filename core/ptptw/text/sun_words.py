"""Sunset and sunrise where a time of day is due."""

import re

from ptptw.model.sun import SunEvent
from ptptw.text.cells import Cell, folded, plain

_WORDS: dict[SunEvent, str] = {
    "sunset": """sunset sundown golden_hour sonnenuntergang coucher_du_soleil coucher_de_soleil atardecer puesta_de_sol
        puesta_del_sol pôr_do_sol pôr-do-sol tramonto zonsondergang solnedgång solnedgang zachód_słońca západ_slunce
        gün_batımı matahari_terbenam hoàng_hôn закат 日落 日没 일몰""",
    "sunrise": """sunrise sunup dawn sonnenaufgang lever_du_soleil lever_de_soleil amanecer salida_del_sol nascer_do_sol
        alba zonsopgang soluppgång solopgang wschód_słońca východ_slunce gün_doğumu matahari_terbit bình_minh рассвет
        日出 日の出 일출""",
}
_EVENTS = {word.replace("_", " "): event for event, words in _WORDS.items() for word in folded(words).split()}
_AT = "at|for|around|zum|bei|au|al|ao|no|bij|на"
_SUN = re.compile(rf"(?:(?P<day>.*?),? )??(?:(?:{_AT}) |all')?(?P<word>{'|'.join(_EVENTS)})")
_NO_DAY = re.compile(r"\b(?:before|after|until|till|to|by|from|vor|nach|bis|avant|apres|antes|hasta|or|and)$|-$|:")


def sun_in(cell: Cell) -> tuple[SunEvent, str] | None:
    """For "at sunset" or "Tue sunset", with what stands before the word. Not for "9:00 to sunset"."""
    found = _SUN.fullmatch(folded(plain(cell, 80))) if isinstance(cell, str) else None
    if found is None or _NO_DAY.search(found["day"] or ""):
        return None
    return _EVENTS[found["word"]], found["day"] or ""
