"""results/paper.docx: the tables and figures as a Word document."""

import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt, RGBColor

from tstubmodels.cache.atomic import staged
from tstubmodels.config.catalogue import fields_of
from tstubmodels.report.citations import citation
from tstubmodels.report.page.index_html import ShownFigure
from tstubmodels.report.tables.formats import Table
from tstubmodels.report.titles import Titles

MOST_ROWS = 150  # a longer table does not belong in a paper, and would make the document slow
_IN_ORDER = ("custom/", "materials", "validation-", "ratios-", "summary", "calibration", "reliability")
_NOT_FOR_A_PAPER = ("summary-by-",)
_TEXT_WIDTH, _MOST_UPRIGHT = 190, 115  # mm, and the characters of a table's row that fit into that width
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NAME = re.compile(r"(?<![\w./-])[A-Za-z]+(?:_[A-Za-z0-9]+)+(?![\w-])")
_SYMBOL = re.compile(r"(?<!\w)([A-Za-zα-ωΑ-Ω])_([^\W_]+(?:,[^\W_]+)*)(?!\w)")


class _Manuscript:
    def __init__(self, titles: Titles) -> None:
        self.titles, self.document = titles, docx.Document()
        families = dict.fromkeys(model.family for model in titles.models.values())
        used = dict.fromkeys(series.family for series in titles.config.series.values())
        fields = (fields_of(family, titles.models.values()) for family in reversed([*used, *families]))
        self.symbols = {name: titles.symbol(field) for of_family in fields for name, field in of_family.items()}
        self.counts = {"Table": 0, "Figure": 0}
        # Cells keep the style "Normal", because setting the style of thousands of cells would take seconds.
        for name, size in (("Normal", 8), ("Body Text", 10), ("List Number", 10), ("Caption", 10), ("Heading 1", 14)):
            font = self.document.styles[name].font
            font.name, font.color.rgb, font.size = "Times New Roman", RGBColor(0, 0, 0), Pt(size)
        self.document.styles["Caption"].font.bold = False
        self.document.styles["Normal"].paragraph_format.space_after = Pt(1)
        self._set_page(self.document.sections[0], is_wide=False)

    @staticmethod
    def _set_page(section: Any, is_wide: bool) -> None:
        section.orientation = WD_ORIENT.LANDSCAPE if is_wide else WD_ORIENT.PORTRAIT
        section.page_width, section.page_height = (Mm(297), Mm(210)) if is_wide else (Mm(210), Mm(297))
        section.left_margin = section.right_margin = Mm((210 - _TEXT_WIDTH) / 2)

    def turn(self, is_wide: bool) -> None:
        if is_wide != (self.document.sections[-1].orientation == WD_ORIENT.LANDSCAPE):
            self._set_page(self.document.add_section(), is_wide)

    def write(self, paragraph: Any, text: str, has_symbols: bool = True) -> Any:
        """With `has_symbols`, the name of a field becomes its symbol or title, and subscripts are lowered."""
        text = _NOT_IN_XML.sub(" ", text)
        pieces = (
            _SYMBOL.split(_NAME.sub(lambda name: self.symbols.get(name[0], name[0]), text)) if has_symbols else [text]
        )
        for number, piece in enumerate(pieces):
            run = paragraph.add_run(piece)
            if number % 3 == 1:
                run.italic = True
            elif number % 3 == 2:
                run.font.subscript = True
        return paragraph

    def caption(self, kind: str, text: str) -> Any:
        self.counts[kind] += 1
        paragraph = self.document.add_paragraph(style="Caption")
        paragraph.add_run(f"{kind} {self.counts[kind]}. ").bold = True
        return self.write(paragraph, text)

    def _fill(
        self, row: Any, texts: Sequence[str], right: Sequence[bool], symbolic: Sequence[bool], is_heading: bool
    ) -> None:
        for cell, text, is_right, is_symbolic in zip(row.cells, texts, right, symbolic, strict=True):
            paragraph = self.write(cell.paragraphs[0], text, has_symbols=is_heading or is_symbolic)
            if is_right:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if is_heading:
                paragraph.paragraph_format.keep_with_next = True
                for run in paragraph.runs:
                    run.bold = True

    def table(self, table: Table) -> None:
        """The leading columns that group the rows become headings between them."""
        names, start = list(table.paper().columns)[table.sections :], table.sections
        rows, right = table.rows(), table.right_aligned()[start:]
        symbolic = [name in table.symbolic for name in names]
        is_short = len(table.short_headings) > 4
        headings = [table.short_headings.get(name, name) if is_short else name for name in names]
        longest_words = (max(map(len, heading.split() or [""])) for heading in headings)
        lengths = [
            max(4, word + 1, *(min(len(row[start + i]), 36) for row in rows)) + 2
            for i, word in enumerate(longest_words)
        ]
        self.turn(is_wide=sum(lengths) > _MOST_UPRIGHT)
        self.caption("Table", table.caption).paragraph_format.keep_with_next = True
        grid = self.document.add_table(0, len(names), style="Table Grid")
        room = _TEXT_WIDTH + (87 if sum(lengths) > _MOST_UPRIGHT else 0)
        grid.autofit = False
        for column, length in zip(grid.columns, lengths, strict=True):
            column.width = Mm(length * min(room / sum(lengths), 2.2))
        self._fill(grid.add_row(), headings, right, symbolic, is_heading=True)
        section: list[str] = []
        for row in rows:
            if row[:start] != section:
                section, cells = row[:start], grid.add_row().cells
                paragraph = self.write(cells[0].merge(cells[-1]).paragraphs[0], ", ".join(section), has_symbols=False)
                paragraph.runs[0].italic = True
                paragraph.paragraph_format.keep_with_next = True
            self._fill(grid.add_row(), row[start:], right, symbolic, is_heading=False)
        legend = "; ".join(f"{short} {name}" for name, short in table.short_headings.items() if is_short)
        for note in filter(None, [legend, *table.notes]):
            self.write(self.document.add_paragraph(), note)
        self.document.add_paragraph(style="Body Text")

    def figure(self, figure: ShownFigure, folder: Path) -> None:
        self.turn(is_wide=False)
        paragraph = self.document.add_paragraph()
        picture = paragraph.add_run().add_picture(
            str(folder / f"{figure.path}.png"), Mm(min(figure.millimetres, _TEXT_WIDTH))
        )
        if (excess := picture.height / Mm(220)) > 1:
            picture.width, picture.height = round(picture.width / excess), Mm(220)
        paragraph.alignment, paragraph.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
        self.caption("Figure", figure.caption)

    def save(self, target: Path) -> None:
        """Without the time of writing, so that every run gives the same bytes."""
        about, zipped = self.document.core_properties, io.BytesIO()
        about.author = about.comments = about.last_modified_by = ""
        about.created = about.modified = datetime(2000, 1, 1, tzinfo=UTC)
        self.document.save(zipped)
        with zipfile.ZipFile(zipped) as source, staged(target) as draft, zipfile.ZipFile(draft, "w") as archive:
            for name in source.namelist():
                method = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
                archive.writestr(zipfile.ZipInfo(name), source.read(name), method)


def _for_the_paper(tables: Mapping[str, Table]) -> list[Table]:
    names = (name for start in _IN_ORDER for name in tables if name.startswith(start))
    return [tables[name] for name in names if not name.startswith(_NOT_FOR_A_PAPER) and len(tables[name].paper())]


def _references(titles: Titles, models: Iterable[str]) -> list[str]:
    sources = [series.source for series in titles.config.series.values()]
    sources += [titles.models[name].source for name in models if name in titles.models]
    return sorted({citation(source) for source in (*sources, "EN1990") if source}, key=str.casefold)


def write_manuscript(
    titles: Titles, tables: Mapping[str, Table], figures: Mapping[str, list[ShownFigure]], target: Path
) -> None:
    """The user's own tables and figures come first."""
    paper, chosen = _Manuscript(titles), _for_the_paper(tables)
    paper.document.add_heading("Tables")
    for table in (table for table in chosen if len(table.paper()) <= MOST_ROWS or table.name.startswith("custom/")):
        paper.table(table)
    if too_long := [t.caption for t in chosen if len(t.paper()) > MOST_ROWS and not t.name.startswith("custom/")]:
        text = f"These tables have more than {MOST_ROWS} rows, and are not in this document: {' '.join(too_long)}"
        paper.write(paper.document.add_paragraph(style="Body Text"), text)
    paper.turn(is_wide=False)
    paper.document.add_heading("Figures").paragraph_format.page_break_before = True
    for folder in sorted(figures, key=lambda name: name != "custom"):
        for figure in figures[folder]:
            paper.figure(figure, target.parent)
    paper.document.add_heading("References")
    models = [
        *tables["predictions"].frame["model"].unique(),
        *(m for s in titles.config.sweeps.values() for m in s.models),
    ]
    for reference in _references(titles, models):
        paper.write(paper.document.add_paragraph(style="List Number"), reference, has_symbols=False)
    paper.save(target)
