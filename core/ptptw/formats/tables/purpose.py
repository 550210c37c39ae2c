"""Whether a table is one of rounds to customers, or one of sights for a trip."""

from ptptw.formats.tables.cells import Cells
from ptptw.formats.tables.headers import ideas_in, parts_in, words_of
from ptptw.formats.tables.vocabulary import CUSTOMER_WORDS, HOME_WORDS, HOTEL_WORDS

_OF_BUSINESS = CUSTOMER_WORDS | set(
    """revenue sales turnover umsatz facturacion faturacao fatturato omzet order orders job jobs delivery deliveries
    auftrag lieferung livraison pedido entrega""".split()
)
_DEPOTS = {"depot", "depo", "hub", "warehouse", "lager", "almacen", "deposito", "office"}
_SIGHTS = {"sight", "attraction", "museum", "museo", "musee", "viewpoint", "monument", "landmark", "sehenswurdigkeit"}
_OF_HOLIDAYS = {"traveller", "traveler", "travellers", "travelers"}


def is_rounds(cells: Cells) -> bool:
    table = cells.table
    titles = {role: table.header[column] for role, column in cells.roles.items()}
    words = {word for role in ("name", "id", "score") for word in parts_in(titles.get(role, ""))}
    kinds = set(map(table.kind, table.rows))
    has_staff = any(
        "person" in ideas_in(title) and _OF_HOLIDAYS.isdisjoint(words_of(title))
        for title in (titles.get("traveller", ""), titles.get("preferred_person", ""))
    )
    if cells.is_work or has_staff or (words | kinds) & _OF_BUSINESS or cells.has_any("hourly_cost", "overtime_cost"):
        return True
    has_sights = cells.has_any("rating", "fee") or not kinds.isdisjoint(HOTEL_WORDS | _SIGHTS)
    # Sights have opening hours, where customers have a window, or nothing but an address.
    has_calls = cells.has_any("window", "address") and not cells.has_any("hours", "closes")
    has_homes = "traveller" in cells.roles and not kinds.isdisjoint(HOME_WORDS)
    return not has_sights and (has_homes or has_calls or not kinds.isdisjoint(_DEPOTS))
