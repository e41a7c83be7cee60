"""The styles, the sheet and the margins of a Word file."""

from docx.document import Document as WordFile
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Cm, Emu, Inches, Length, Mm, Pt, RGBColor
from docx.styles.style import ParagraphStyle

from mkdocs_safety_case.model.languages import is_east_asian
from mkdocs_safety_case.publishing.documents.content.outline import Document

WARNING, TABLE_TEXT, TABLE_HEADING, FIGURE = "Warning", "Table Text", "Table Heading", "Figure"
TABLE = "Table Grid"
_SHEETS = {"a4": (Mm(210), Mm(297)), "letter": (Inches(8.5), Inches(11))}
_MARGIN = Inches(0.8)
# Word refuses a file whose paragraph properties are out of the schema's order.
_AFTER_BIDI = ("w:spacing", "w:ind", "w:contextualSpacing", "w:jc", "w:outlineLvl", "w:rPr", "w:sectPr")
_AFTER_SHADING = ("w:tabs", "w:bidi", *_AFTER_BIDI)


def element(tag: str, **attributes: str) -> BaseOxmlElement:
    made: BaseOxmlElement = OxmlElement(
        f"w:{tag}", {qn(f"w:{key}"): text for key, text in attributes.items()}
    )
    return made


def text_width(document: Document) -> Length:
    return Emu(_SHEETS[document.paper][0] - 2 * _MARGIN)


def set_up(file: WordFile, document: Document) -> None:
    # python-docx reads every style for each paragraph, and most of its template's are unused table styles.
    for style in list(file.styles):
        if style.type == WD_STYLE_TYPE.TABLE and style.name not in ("Normal Table", TABLE):
            style.delete()
    section = file.sections[0]
    section.page_width, section.page_height = _SHEETS[document.paper]
    section.left_margin = section.right_margin = section.bottom_margin = _MARGIN
    section.top_margin, section.header_distance = Cm(3.4), Cm(1)
    _set_language(file, document)
    for name in ("Header", "Footer"):
        style = file.styles[name]
        style.font.size = Pt(9)
        style.paragraph_format.tab_stops.clear_all()
        style.paragraph_format.tab_stops.add_tab_stop(text_width(document), WD_TAB_ALIGNMENT.RIGHT)
    for name in ("Title", "Subtitle", "Caption", *(f"Heading {level}" for level in range(1, 5))):
        file.styles[name].font.color.rgb = RGBColor(0x1F, 0x3A, 0x54)
    warning = _new_style(file, WARNING)
    warning.paragraph_format.keep_together, warning.paragraph_format.space_before = True, Pt(6)
    # A warning must not be a sheet away from the steps that it is about.
    warning.paragraph_format.keep_with_next = True
    border = element("pBdr")
    border.append(element("left", val="single", sz="24", space="6", color="7D4B00"))
    for each in (border, element("shd", val="clear", color="auto", fill="FFF4DC")):
        warning.element.get_or_add_pPr().insert_element_before(each, *_AFTER_SHADING)
    _new_style(file, FIGURE).paragraph_format.keep_with_next = True
    for name in (TABLE_TEXT, TABLE_HEADING):
        style = _new_style(file, name)
        style.font.size, style.font.bold = Pt(9), name == TABLE_HEADING
        style.paragraph_format.space_before = style.paragraph_format.space_after = Pt(2)
        style.paragraph_format.keep_with_next = name == TABLE_HEADING


def _new_style(file: WordFile, name: str) -> ParagraphStyle:
    style: ParagraphStyle = file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
    style.base_style, style.quick_style = file.styles["Normal"], True
    return style


def _set_language(file: WordFile, document: Document) -> None:
    """Sets the language for the document's script, since Word keeps one for each kind of script."""
    script = "bidi" if document.right_to_left else "eastAsia" if is_east_asian(document.language) else "val"
    for language in file.styles.element.xpath("w:docDefaults//w:lang"):
        for key in {"val", script}:
            language.set(qn(f"w:{key}"), document.language)
    for language in file.settings.element.xpath("w:themeFontLang"):
        language.set(qn(f"w:{script}"), document.language)
    normal = file.styles["Normal"]
    normal.font.name, normal.font.size, normal.paragraph_format.space_after = "Arial", Pt(10), Pt(6)
    if document.right_to_left:
        normal.element.get_or_add_pPr().insert_element_before(element("bidi"), *_AFTER_BIDI)
