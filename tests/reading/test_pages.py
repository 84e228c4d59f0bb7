"""A table counts as its reader sees it. The reader of each page here sees 19, 40, 42 and 60."""

import io

import pytest

import gtank


def wiki(last="60", before="", after=""):
    rows = "".join(f"|-\n| {cell} || x\n" for cell in (19, 40, 42, last))
    return f"{before}{{| class=wikitable\n|+ Seen in 1999\n! Serial !! Place\n{rows}{after}|}}\n"


def html(last="60", after=""):
    rows = "".join(f"<tr><td>{cell}<td>x\n" for cell in (19, 40, 42, last))
    return f"<table><tr><th>Serial<th>Place\n{rows}{after}</table>"


def markdown(last="60", before="", after=""):
    rows = "".join(f"| {cell} | x |\n" for cell in (19, 40, 42, last))
    return f"{before}| Serial | Place |\n|:--|---|\n{rows}{after}"


def estimated(page, **options):
    return gtank.estimate_from(io.StringIO(page), **options)


@pytest.mark.parametrize("page", [html, wiki, markdown])
@pytest.mark.parametrize(
    "cell",
    [
        "60<sup>1</sup>",
        "<span hidden>0<span>6</span>0</span>60",
        '<div style="DISPLAY: none">7</div><b>60</b>',
        '<span class="a sortkey">060</span>60',
        "<img hidden>6<!-- 5 -->0",
        "&#54;0",
    ],
)
def test_html_in_a_cell_reads_alike_in_every_kind_of_page(page, cell):
    assert estimated(page(cell)).estimate == 74


PAGES = [
    html(after="<tr hidden><td>600<td>x"),
    html(after="<tbody style='display:none'><tr><td>600<td>x</tbody>"),
    html(after="<tr><td colspan=2>1944"),
    html().replace("<td>19", "<td hidden>999<td>19"),
    wiki("60<ref name=a>{{cite book\n|title=Tanks\n|year=1998}}</ref><ref name=b />"),
    wiki("{{0|00}}'''[https://example.org/7 60]'''[https://example.org/8]"),
    wiki("style=color:red | [[File:A.jpg|20px]] {{sort|0060|[[Tank 9|60]]}}{{efn|or 61}}"),
    wiki("{{nts|60|format=no}}", before="[[File:A.jpg|thumb|A tank]]\n== Tanks ==\n"),
    wiki(before="Some 30 words on tanks, and more.\n\n" * 5000),
    wiki(after="<!--\n|-\n| 600 || x\n-->\n"),
    wiki(after='|- style="display:none"\n| 600 || x\n|-\n! colspan="2" | 1944\n'),
    wiki().removesuffix("|}\n"),
    markdown("**[60](https://example.org/7)**[^1]", after="\n[^1]: Or 61.\n"),
    markdown("[`60`][a]", before="# Tanks of 1944\n\nSee below.\n\n", after="\n[a]: https://example.org/7\n"),
    markdown("60 | seen | 600"),
    markdown("**60**").replace("\n", "\r"),
    markdown("**60**").replace("\n", "\r\n"),
    markdown("42", after="<!--\n| 600 | x |\n-->\n\n| 60 | x |\n"),
    markdown("42", after="\n" + markdown()),
    f"```\n{markdown()}```\n",
    'Here:\n```json\n[{"serial": 19}, {"serial": 40},\n{"serial": 42}, {"serial": 60}]\n```\n',
    'serial,note\n19,"a table:\n| a |\n|---|\n| 600 |\n{|\n"\n40,\n42,\n60,\n',
]


@pytest.mark.parametrize("page", PAGES, ids=range(len(PAGES)))
def test_only_what_is_seen_counts(page):
    result = estimated(page)
    assert (result.n, result.estimate) == (4, 74)


@pytest.mark.parametrize(
    ("page", "line"),
    [
        (wiki("{{mystery|60}}", before="<!--\n\n-->{{box\n|a=1\n}}\n"), 15),
        (html("<p>6</p>0"), 5),
        (markdown("6<br>0"), 6),
        (markdown("..."), 6),
        ("   serial\n 1:     19\n 2:     40\n---\n98:     42\n99:     60\n", 4),
    ],
)
def test_what_cannot_be_known_is_a_bad_cell_on_its_line(page, line):
    with pytest.raises(gtank.DataError, match=f"line {line}\\b"):
        estimated(page)


def test_tables_under_their_own_headings_need_a_choice():
    page = markdown(before="## A\n") + markdown("600", before="\n## B\n")
    with pytest.raises(gtank.DataError, match="--sheet"):
        estimated(page)
    assert [estimated(page, sheet=number).estimate for number in "12"] == [74, 749]


def test_what_markdown_does_not_show_gets_a_notice():
    notices = " ".join(estimated(markdown("60 | x | 600", after="\n700\n")).input.notices)
    assert ("'600" in notices, "'700'" in notices) == (True, True)
