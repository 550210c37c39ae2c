"""XML without its dangers, and without its namespaces."""

from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from ptptw.errors import InputError
from ptptw.formats.limits import MAX_XML_TAGS


def parse_xml(text: str) -> Element:
    if text.count("<") > MAX_XML_TAGS:
        raise InputError(f"the XML is too large; the limit is {MAX_XML_TAGS:,} tags")
    body = text.lstrip()
    try:
        root = fromstring(body)
    except DefusedXmlException:
        raise InputError("the file declares XML entities, which are not allowed") from None
    except ParseError as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(body))
        cause = ErrorString(error.code) if getattr(error, "code", None) else "it cannot be parsed"
        raise InputError(f"not valid XML: {cause}", place=f"line {line}") from None
    except (ValueError, LookupError):
        raise InputError("not valid XML: it holds characters that XML does not allow") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
    return root


def text_of(element: Element, *paths: str) -> str | None:
    """The text at the first of these paths that has any."""
    return next((text for path in paths if (text := (element.findtext(path) or "").strip())), None)
