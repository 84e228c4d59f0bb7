"""Tables in MediaWiki's markup."""

import html
import re

from gtank.reading.formats.content import Content, Opening
from gtank.reading.formats.markup.tables import BREAK, Builder, chosen, span
from gtank.reading.formats.text.decoding import whole_text
from gtank.reading.table import Table

_LONGEST = 2000
# Markup, and what a reader sees of it. A template that formats or sorts a value shows its last part.
_MARKUP = [
    (rf"<!--.{{0,{_LONGEST}}}?-->|<ref\b[^<>]*/>|<ref\b[^<>]*>.{{0,{_LONGEST}}}?</ref>", ""),
    (r"\[\[(?:[^\[\]|]*\|)?([^\[\]|]*)\]\]", r"\1"),
    (r"\{\{(?:formatnum:|(?:sort|nts|nowrap|small|mono|code|dts)\|(?:[^{}|]*\|)?)([^{}|]*)\}\}", r"\1"),
    (r"\{\{(?:efn|sfn|refn|cn|citation needed|n/a|unknown|dunno)\b[^{}]*\}\}", ""),
    (r"<br\s*/?>", BREAK),
    (r"'{2,5}|</?[a-z][^<>]*>", ""),
]


def _visible(line: str) -> str:
    for markup, shown in _MARKUP:
        line = re.sub(markup, shown, line, flags=re.IGNORECASE)
    # The bars of any other template part no cells, and its cell will be a bad one.
    return re.sub(r"\{\{[^{}]*\}\}", lambda match: match[0].replace("|", ":"), line)


def _add_cells(table: Builder, number: int, line: str) -> None:
    for cell in re.split(r"!!|\|\|" if line[0] == "!" else r"\|\|", _visible(line[1:])):
        attributes, _, text = cell.rpartition("|")
        spans = dict(re.findall(r"""(rowspan|colspan)\s*=\s*["']?(\d+)""", attributes))
        table.add(number, html.unescape(text), span(spans.get("rowspan")), span(spans.get("colspan")))


def read(content: Content, opening: Opening) -> Table:
    tables: list[Builder] = []
    nested: list[Builder] = []
    for number, text in enumerate(whole_text(content, opening, "a wiki page").split("\n"), 1):
        line = text.strip().lstrip(":")
        if line.startswith("{|"):
            tables.append(Builder(content.name))
            nested.append(tables[-1])
        elif nested and line.startswith("|}"):
            nested.pop()
        elif nested and line.startswith("|-"):
            nested[-1].start_row(number)
        elif nested and line.startswith(("|", "!")):
            if not line.startswith("|+"):
                _add_cells(nested[-1], number, line)
        elif nested and line and nested[-1].rows and (row := nested[-1].rows[-1][1]):
            row[-1] = "; ".join(filter(None, [row[-1], _visible(line).strip()]))
    return chosen(tables, content.name, opening)
