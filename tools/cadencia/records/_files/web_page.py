"""The tables of a web page, as a browser shows them. Lexbor builds the tree by HTML's standard."""

import re
from collections.abc import Iterator
from contextlib import suppress

from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError

from cadencia._sentences import say
from cadencia.records._files.content import check_rows
from cadencia.records._files.sheet import Grid, Layout

#: The part of a browser's own style sheet that matters here.
_DEFAULT_STYLES = """
    [hidden], script, style, comment { display: none }
    s, del, strike { text-decoration: line-through }
    sup, [role=doc-noteref] { vertical-align: super }
"""
_PROPERTIES = ("display", "visibility", "opacity", "font-size", "text-decoration", "vertical-align")
_COMMENTS = re.compile(r"/\*.*?\*/|<!--|-->|@(import|charset)[^;]*;", re.S)
_NOT_FOR_DESKTOPS = re.compile(r"@media[^{]*(print|max-)[^{]*\{([^{}]*\{[^{}]*\})*[^{}]*\}")
#: XHTML may write these, and in HTML they would swallow the rest of the page.
_CLOSED_AS_XML = re.compile(r"<(title|script|style|textarea|iframe)\b[^<>]*/>")
_ZERO = re.compile(r"0+(\.0*)?([a-z]+|%)?")
_ON_THEIR_OWN = "br, p, div, li, hr, h1, h2, h3, h4, td td, td th, th td, th th"
_TABLE_PARTS = ("thead", "tbody", "tfoot", "tr", "td", "th")


def read_sheets(name: str, text: str) -> list[Grid]:
    """Each table that has rows, named by its number. One inside a cell is that cell's text too."""
    check_rows(name, text.count("<tr") + text.count("<TR"))
    page = _Page(LexborHTMLParser(_CLOSED_AS_XML.sub("", text)))
    # The inner tables come first, since reading one takes its hidden rows out of the outer's text.
    grids = [page.read(table, str(n)) for n, table in reversed(list(enumerate(page.tables, 1)))]
    if not any(grids):
        raise ValueError(
            say("{name} is a web page or XML with no table. Save it as .xlsx or CSV.", name=name)
        )
    return [grid for grid in reversed(grids) if grid]


class _Page:
    """A page less its hidden text and footnote marks. Nodes are known by their `mem_id`."""

    def __init__(self, page: LexborHTMLParser) -> None:
        self.tables = page.css("table")
        self._hidden_rows: set[int] = set()
        self._struck_rows: set[int] = set()
        self._absent_cells: set[int] = set()
        for node in page.css(_ON_THEIR_OWN):
            node.insert_before(" ")
            node.insert_after(" ")
        self._dropped: dict[int, str] = {}
        # Excel hides the text that overflows a cell, and that text is data.
        by_excel = page.css_first("meta[name=ProgId i][content^=Excel i]") is not None
        unseen = [link for link in page.css("a[href^='#']") if _leads_to_a_note(link)]
        for node, style in _styles(page):
            if by_excel and node.tag in ("span", "font", "td", "th"):
                style.pop("display", None)
            if hidden := _is_hidden(node, style):
                self._hidden_rows.update(row.mem_id for row in node.css("tr"))
            if "line-through" in style.get("text-decoration", "") and node.text(strip=True):
                self._struck_rows.update(row.mem_id for row in node.css("tr") + _row_around(node))
                node.insert_after(" ")  # apart from what replaces it
            if node.tag in ("td", "th") and style.get("display") == "none":
                self._absent_cells.add(node.mem_id)
                self._note_dropped(node)
            elif node.tag in ("td", "th") and hidden:
                unseen += node.iter(include_text=True)
            elif node.tag not in _TABLE_PARTS and (hidden or _is_footnote_mark(node, style)):
                unseen.append(node)
        for node in unseen:
            self._note_dropped(node)
        for node in unseen:
            node.decompose(recursive=False)

    def _note_dropped(self, node: LexborNode) -> None:
        if node.tag not in ("script", "style") and (text := node.text().strip()):
            for row in _row_around(node):
                self._dropped.setdefault(row.mem_id, text)

    def read(self, table: LexborNode, name: str) -> Grid | None:
        """A table's grid, if it has rows. One whose rows are all hidden is a hidden sheet."""
        layout = Layout(grid := Grid(sheet=name, format="HTML"))
        head, bodies, foot = (_children(table, tag) for tag in ("thead", "tbody", "tfoot"))
        for group in head + bodies + foot:
            rows = _children(group, "tr")
            for index, row in enumerate(rows):
                self._add_row(layout, row, rows_left=len(rows) - index)
        if len(grid.hidden_rows) == len(layout.rows):
            grid.hidden, grid.hidden_rows = True, set()
        return grid if layout.rows else None

    def _add_row(self, layout: Layout, row: LexborNode, rows_left: int) -> None:
        layout.rows.append([])
        cells = _children(row, "td", "th")
        shown = [cell for cell in cells if cell.mem_id not in self._absent_cells]
        for cell in shown or cells:
            # A span ends with its group of rows, and one of 0 reaches that far.
            height = min(_span(cell, "rowspan") or rows_left, rows_left)
            layout.add(cell.text(), _span(cell, "colspan") or 1, height)
        if shown and row.mem_id in self._dropped:
            layout.grid.dropped[len(layout.rows)] = self._dropped[row.mem_id]
        if row.mem_id in self._struck_rows:
            layout.grid.struck_rows.add(len(layout.rows))
        if row.mem_id in self._hidden_rows or (cells and not shown):
            layout.grid.hidden_rows.add(len(layout.rows))
            row.decompose(recursive=False)
        for cell in cells:
            if cell.mem_id in self._absent_cells:
                cell.decompose(recursive=False)


def _styles(page: LexborHTMLParser) -> list[tuple[LexborNode, dict[str, str]]]:
    """The elements that have any of `_PROPERTIES`, each with the values that win."""
    sheets = "".join(sheet.text() for sheet in page.css("style:not([media=print])"))
    # An id outranks a class, a class outranks a tag, and otherwise the later rule wins.
    rules = sorted(_rules(sheets), key=lambda rule: (rule[0].count("#"), rule[0].count(".")))
    matches = []
    for selector, style in [*_rules(_DEFAULT_STYLES), *rules]:
        with suppress(SelectolaxError):  # a browser too skips a selector that it cannot read
            matches += [(node, style) for node in page.css(selector)]
    matches += [(node, _declared(node.attrs.sget("style"))) for node in page.css("[style]")]
    styles: dict[int, tuple[LexborNode, dict[str, str]]] = {}
    for node, style in matches:
        if style:
            styles.setdefault(node.mem_id, (node, {}))[1].update(style)
    return list(styles.values())


def _rules(sheet: str) -> Iterator[tuple[str, dict[str, str]]]:
    """The selector and the style of each rule of a style sheet that holds on a wide screen."""
    for rule in _NOT_FOR_DESKTOPS.sub("", _COMMENTS.sub("", sheet)).split("}"):
        head, _, body = rule.rpartition("{")
        if style := _declared(body):
            for selector in head.rpartition("{")[2].split(","):
                yield selector.strip(), style


def _declared(text: str) -> dict[str, str]:
    """Those of `_PROPERTIES` that a text such as "color: red; display: none" sets."""
    style = {}
    for declaration in text.lower().replace("text-decoration-line", "text-decoration").split(";"):
        key, _, value = declaration.partition(":")
        if key.strip() in _PROPERTIES:
            style[key.strip()] = value.partition("!")[0].strip()
    return style


def _is_hidden(node: LexborNode, style: dict[str, str]) -> bool:
    return (
        style.get("display") == "none"
        or style.get("visibility") in ("hidden", "collapse")
        or style.get("opacity") == "0"
        # The elements inside one with no size may have sizes of their own.
        or (bool(_ZERO.fullmatch(style.get("font-size", ""))) and not any(node.iter()))
    )


def _is_footnote_mark(node: LexborNode, style: dict[str, str]) -> bool:
    """Whether text is raised, and is not letters inside a phrase, as in "1st May" or "10h30"."""
    # Style sheets such as Bootstrap's reset a <sup>, and raise it by other means.
    if node.tag != "sup" and style.get("vertical-align") != "super":
        return False
    return not (node.text().isalpha() and node.next and node.next.text().strip())


def _leads_to_a_note(link: LexborNode) -> bool:
    """Whether a link within the page is a footnote's mark: in brackets, or stuck to a figure."""
    return link.text().startswith("[") or bool(link.prev and link.prev.text()[-1:].isdigit())


def _row_around(node: LexborNode) -> list[LexborNode]:
    """The nearest row that a node is in, if there is one."""
    row: LexborNode | None = node
    while row and row.tag != "tr":
        row = row.parent
    return [row] if row else []


def _children(node: LexborNode, *tags: str) -> list[LexborNode]:
    return [child for child in node.iter() if child.tag in tags]


def _span(cell: LexborNode, attribute: str) -> int:
    digits = re.match(r"\s*\+?(\d{1,9})", cell.attrs.sget(attribute))
    return int(digits[1]) if digits else 1
