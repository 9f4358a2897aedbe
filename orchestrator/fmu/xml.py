"""Parsing an FMU's XML safely, and reading attributes as leniently as real exporters need."""

from collections.abc import Callable
from typing import TypeVar

from lxml import etree

from orchestrator.fmu.model import BadFmu

Element = etree._Element
T = TypeVar("T")

# libxml2's own limit for one attribute, which a large array's start values can pass.
_LONGEST_USUAL_TEXT = 10**7


def parse_xml(data: bytes, file_name: str) -> Element:
    entities = BadFmu(
        f"{file_name} declares XML entities, which can read other files or fill the memory. "
        "Remove its DOCTYPE."
    )
    try:
        root = _parse(data.lstrip())
    except etree.XMLSyntaxError as error:
        if _has_entities(data):
            raise entities from error
        raise BadFmu(f"{file_name} is not well-formed XML: {error}. Export it again.") from error
    definitions = root.getroottree().docinfo.internalDTD
    if definitions is not None and definitions.entities():  # type: ignore[attr-defined]
        raise entities
    if root.tag.startswith("{") or ":" in root.tag:
        for element in root.iter("*"):
            element.tag = str(element.tag).rpartition("}")[2].rpartition(":")[2]
    return root


def _has_entities(data: bytes) -> bool:
    return b"<!ENTITY" in data.replace(b"\0", b"")


def _parse(data: bytes) -> Element:
    def attempt(encoding: str | None, recover: bool = False) -> Element:
        parser = etree.XMLParser(
            encoding=encoding,
            recover=recover,
            resolve_entities=False,
            no_network=True,
            remove_comments=True,
            remove_pis=True,
            huge_tree=len(data) > _LONGEST_USUAL_TEXT and not _has_entities(data),
        )
        try:
            return etree.fromstring(data, parser)
        except etree.XMLSyntaxError:
            # Files for libcosim and Ecos, whose parsers ignore namespaces, often declare none.
            kinds = {entry.type_name for entry in parser.error_log.filter_from_errors()}
            if recover or kinds != {"NS_ERR_UNDEFINED_NAMESPACE"}:
                raise
            return attempt(encoding, recover=True)

    try:
        return attempt(None)
    except etree.XMLSyntaxError as error:
        try:  # Some exporters declare UTF-8 and write their degree signs in a Windows code page.
            return attempt("cp1252")
        except etree.XMLSyntaxError:
            raise error from None


def fault(element: Element, cause: str) -> BadFmu:
    return BadFmu(
        f"modelDescription.xml, line {element.sourceline}: {cause}. "
        "Correct the line or export the FMU again."
    )


def required(element: Element, name: str, convert: Callable[[str], T]) -> T:
    text = element.get(name)
    if text is None:
        raise fault(element, f"<{element.tag}> lacks the attribute {name}")
    try:
        return convert(text)
    except (ValueError, OverflowError):
        raise fault(element, f"cannot read {name}={text[:60]!r}") from None


def optional(element: Element, name: str, convert: Callable[[str], T], default: T) -> T:
    return required(element, name, convert) if element.get(name, "").strip() else default


def flag(element: Element, name: str) -> bool:
    return boolean(element.get(name, ""))


def boolean(text: str) -> bool:
    return text.strip().lower() in ("true", "1")


def integer(text: str) -> int:
    """Some exporters write whole numbers as 1.0."""
    try:
        return int(text)
    except ValueError:
        number = float(text)
        if not number.is_integer():
            raise
        return int(number)
