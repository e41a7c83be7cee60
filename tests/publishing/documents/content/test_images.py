"""An image is printed as a browser shows it, or else `check` names it."""

import base64
import gzip
import io
import random
import subprocess
import sys

import pytest
from PIL import Image
from pypdf import PdfReader

from cases import bought
from mkdocs_safety_case.publishing.documents.content.pictures import bitmap_of
from mkdocs_safety_case.reading import limits
from sheets import picture_of, sheets_of

EXPORT = ("export", "--format", "pdf", "--output", "out")
RED, GREY, WHITE = (255, 0, 0), (128, 128, 128), (255, 255, 255)


def saved(form, mode="RGB", colour=RED, size=(80, 40), **options):
    stream = io.BytesIO()
    Image.new(mode, size, colour).save(stream, form, **options)
    return stream.getvalue()


def cut_short(form):
    stream = io.BytesIO()
    Image.frombytes("RGB", (200, 200), random.Random(1).randbytes(120_000)).save(stream, form)
    return stream.getvalue()[: stream.tell() // 2]


def svg(content, size='width="80" height="40"'):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{content}</svg>'.encode()


def box(style):
    return f'<rect class="a" width="80" height="40" style="{style}"/>'


def embedding(data):
    return svg(
        f'<image width="80" height="40" href="data:image/png;base64,{base64.b64encode(data).decode()}"/>'
    )


def label(html, width=118):
    """As draw.io writes one, centred on (60, 60), with its substitute and its notice."""
    feature = 'requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"'
    frame = "display: flex; align-items: unsafe center; justify-content: unsafe center; height: 1px"
    return (
        f'<switch><foreignObject width="100%" height="100%" {feature}>'
        f'<div xmlns="http://www.w3.org/1999/xhtml" style="{frame}; width: {width}px; padding-top: 60px; '
        'margin-left: 1px"><div style="font-size: 0; text-align: center"><div style="font-size: 12px; '
        f'color: light-dark(#000, #fff); white-space: normal">{html}</div></div></div></foreignObject>'
        '<text x="60" y="64">Shortened...</text></switch>'
        f'<switch><g {feature}/><text x="0" y="110">Text is not SVG</text></switch>'
    )


def turned(form):
    """Stored on its side, with red at the left. Upright, the red is at the top."""
    image, exif, stream = Image.new("RGB", (80, 40), "white"), Image.Exif(), io.BytesIO()
    image.paste(RED, (0, 0, 40, 40))
    exif[0x0112] = 6
    image.save(stream, form, exif=exif)
    return stream.getvalue()


DARK_RULE = "@media (prefers-color-scheme: dark) { :root { --c: #000 } .a { fill: #000 } }"
SOUND = {
    "CMYK JPEG": (saved("JPEG", "CMYK", (0, 255, 255, 0)), RED),
    "JPEG with a bad profile": (saved("JPEG", icc_profile=b"nonsense"), RED),
    "TIFF": (saved("TIFF", compression="tiff_lzw"), RED),
    "BMP": (saved("BMP"), RED),
    "GIF": (saved("GIF"), RED),
    "WebP": (saved("WEBP"), RED),
    "16-bit PNG": (saved("PNG", "I;16", 0x8080), GREY),
    "16-bit TIFF": (saved("TIFF", "I;16B", 0x8080), GREY),
    "transparent PNG": (saved("PNG", "LA", (0, 0)), WHITE),
    "light-dark": (svg(box("fill: light-dark(rgb(255, 0, 0), rgb(0, 0, 0))")), RED),
    "fallback of a variable": (svg(box("fill: var(--unset, light-dark(red, var(--dark, #121212)))")), RED),
    "variable": (
        svg(f"<style>:root {{ --c: red }} .a {{ fill: var(--c) }} {DARK_RULE}</style>{box('')}"),
        RED,
    ),
    "inherited variable": (svg(f'<g style="--c: red">{box("fill: var(--c)")}</g>'), RED),
    "entity": (b'<!DOCTYPE svg [<!ENTITY c "red">]>' + svg(box("fill: &c;")), RED),
    "document type": (
        b'<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd">' + svg(box("fill: red")),
        RED,
    ),
    "compressed SVG": (gzip.compress(svg(box("fill: red"))), RED),
    "UTF-16 SVG": (svg(box("fill: red")).decode().encode("utf-16"), RED),
    "BMP in an SVG": (embedding(saved("BMP")), RED),
}
FAULTY = {
    "short JPEG": (cut_short("JPEG"), "cut short"),
    "short PNG": (cut_short("PNG"), "cut short"),
    "empty": (b"", "not a PNG"),
    "PDF": (b"%PDF-1.7\n", "not a PNG"),
    "web page": (b"<html><body>Log in</body></html>", "not a PNG"),
    "short SVG": (svg(box(""))[:-4], "cut short"),
    "SVG of no size": (svg(box(""), 'width="0" height="0"'), "not a valid SVG"),
    "deep SVG": (
        svg(
            f'<clipPath id="c">{box("")}</clipPath>' + '<g clip-path="url(#c)">' * 40 + box("") + "</g>" * 40
        ),
        "too intricate",
    ),
    "pages": (saved("TIFF", save_all=True, append_images=[Image.new("RGB", (9, 9))]), "several pages"),
    "table in a label": (svg(label("<table><tr><td>A</td></tr></table>")), "a table"),
    "highlight": (svg(label('Y1 <font color="#fff" style="background-color: red">NC</font>')), "highlighted"),
    "moved by CSS": (svg(box("transform: translate(20px, 0)")), "move or scale"),
    "linked picture": (svg('<image href="other.png" width="9" height="9"/>'), "another file"),
    "bad picture inside": (embedding(b"nonsense"), "inside it"),
    "mixed colour": (svg(box("fill: color-mix(in srgb, red, blue)")), "only a browser"),
    "circle of variables": (svg(box("--a: var(--a); fill: var(--a)")), "only a browser"),
}


def is_near(pixel, colour):
    return all(abs(a - b) < 12 for a, b in zip(pixel, colour, strict=True))


def on_white(picture):
    image = Image.open(io.BytesIO(picture.data), formats=[picture.format]).convert("RGBA")
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


@pytest.mark.parametrize("name", SOUND)
def test_an_image_is_judged_by_its_content(project, name):
    data, colour = SOUND[name]
    file = project.write("evidence/image.dat", data)
    assert project.one(bought("e"), body="![Image](image.dat)").codes <= {"rule-set-1"}
    picture = bitmap_of(file)
    assert is_near(on_white(picture).getpixel((20, 20)), colour)
    # 80 by 40 pixels, at 96 to the inch.
    assert (picture.format in ("png", "jpeg"), picture.width, picture.height) == (True, 60, 30)


def test_the_pdf_shows_them_all(project, cli):
    red = [data for data, colour in SOUND.values() if colour == RED]
    for number, data in enumerate(red):
        project.write(f"evidence/{number}.png", data)
    project.function(bought("e"), body="\n\n".join(f"![Image]({number}.png)" for number in range(len(red))))
    assert cli(*EXPORT).status == 0
    file, blocks = project.folder / "out/m/technical-file.pdf", 0
    for number in range(1, len(PdfReader(file).pages) + 1):
        sheet = picture_of(file, number).convert("RGB")
        column = "".join("r" if is_near(sheet.getpixel((70, y)), RED) else " " for y in range(sheet.height))
        blocks += len(column.split())
    assert blocks == len(red)


@pytest.mark.parametrize("form", ["JPEG", "PNG", "TIFF"])
def test_a_photo_is_turned_upright(project, form):
    picture = bitmap_of(project.write("photo", turned(form)))
    image = on_white(picture)
    assert (image.size, picture.width, picture.height) == ((40, 80), 30, 60)
    assert (is_near(image.getpixel((30, 10)), RED), is_near(image.getpixel((10, 70)), WHITE)) == (True, True)


def test_a_huge_image_is_scaled_down_and_one_past_the_limit_is_named(project, monkeypatch):
    file = project.write("evidence/scan.png", saved("PNG", "1", 1, (14_000, 10_000)))
    picture = bitmap_of(file)
    assert (on_white(picture).width < 4000, picture.width) == (True, 10_500)
    monkeypatch.setattr(limits, "DECODED_IMAGE_BYTES", 100 * limits.MEGABYTE)
    outcome = project.one(bought("e"), body="![Scan](scan.png)")
    assert ("14000 × 10000" in outcome.finding("unprintable-image").message, bitmap_of(file)) == (True, None)


@pytest.mark.parametrize("name", FAULTY)
def test_check_names_what_cannot_be_printed_where_it_is_shown(project, name):
    data, reason = FAULTY[name]
    project.write("evidence/image.png", data)
    outcome = project.one(bought("e"), body="[A link](image.png)\n\nText\n![Shown](image.png)")
    finding = outcome.finding("unprintable-image")
    assert (reason in finding.message, "'image.png'" in finding.message) == (True, True), finding.message
    assert outcome.assessment.case.source_line(finding.location) == "![Shown](image.png)"


def test_none_of_them_stops_the_pdf_which_says_what_it_lacks(project, cli):
    for number, (data, _) in enumerate(FAULTY.values()):
        project.write(f"evidence/{number}.png", data)
    project.machine(document={"logo": "0.png"})
    project.function(bought("e"), body="\n\n".join(f"![Photo]({n}.png)" for n in range(len(FAULTY))))
    run = cli(*EXPORT)
    assert (run.status, run.err.count("unprintable-image")) == (0, len(FAULTY) + 1)
    text = " ".join(sheet.text for sheet in sheets_of(project.folder / "out/m/technical-file.pdf"))
    assert "[image not shown: Photo 0.png]" in text


@pytest.mark.parametrize(("logo", "code"), [("gone.png", "missing-file"), ("bad.png", "unprintable-image")])
def test_a_logo_is_checked_too(project, logo, code):
    project.write("bad.png", "Text")
    project.machine(document={"logo": logo})
    assert project.one(bought("e")).key_at(code) == "logo"


def test_the_labels_of_a_drawing_are_printed_whole_and_in_their_place(project, cli):
    corners = (
        '<text x="0" y="10" font-size="9">Topleft</text><text x="120" y="119" font-size="9">Corner</text>'
    )
    html = "Pressure relief valve upstream<br/><b>Vone</b>"
    project.write("evidence/a.svg", svg(corners + label(html), 'width="160" height="120"'))
    plain = '<foreignObject width="99" height="30"><p xmlns="http://www.w3.org/1999/xhtml">Orifice</p></foreignObject>'
    project.write("evidence/b.svg", svg(plain))
    project.function(bought("e"), body="![A](a.svg)\n\n![B](b.svg)")
    run = cli(*EXPORT)
    sheets = sheets_of(project.folder / "out/m/technical-file.pdf")
    words = {word.text: word for sheet in sheets for word in sheet.body}
    assert ("unprintable" in run.err, {"Shortened...", "SVG", "Orifice"} & words.keys()) == (
        False,
        {"Orifice"},
    )
    first, wrapped, last, left, right = map(words.get, ("Pressure", "upstream", "Vone", "Topleft", "Corner"))
    assert left.top < first.top < wrapped.top < last.top < right.top
    assert last.left + last.right == pytest.approx(left.left + right.left, abs=2)


def test_check_loads_no_image_library_without_an_image(project):
    project.write("evidence/photo.png", saved("PNG"))
    script = (
        "import sys, mkdocs_safety_case as m; m.assess(m.load_case(sys.argv[1])); print('PIL' in sys.modules)"
    )
    loaded = []
    for body in ("[Photo](photo.png)", "![Photo](photo.png)"):
        project.function(bought("e"), body=body)
        loaded.append(
            subprocess.check_output([sys.executable, "-c", script, project.cases], text=True).strip()
        )
    assert loaded == ["False", "True"]
