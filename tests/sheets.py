"""Reads a PDF as its reader sees it, through Poppler."""

import html
import io
import itertools
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest
from PIL import Image

_WORD = re.compile(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>')
_INVISIBLE = re.compile("[\u200b\u202a-\u202e\u2066-\u2069]")


def needed(found, package):
    if not found:
        (pytest.fail if os.environ.get("REQUIRE_PRINT_TOOLS") else pytest.skip)(f"{package} is not installed")
    return found


def system_font(name, package):
    return needed(next(Path("/usr/share/fonts").rglob(name), None), package)


def poppler(program, *arguments):
    command = [needed(shutil.which(program), "poppler-utils"), *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True).stdout


class Word(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float
    text: str


class Sheet:
    def __init__(self, markup):
        self.size = tuple(map(float, re.match(r'width="(.*?)" height="(.*?)"', markup).groups()))
        words = [
            Word(*map(float, box), _INVISIBLE.sub("", html.unescape(text)))
            for *box, text in _WORD.findall(markup)
        ]
        self.words = [word for word in words if word.text]
        self.text = " ".join(word.text for word in self.words)
        # Without header and footer, in margins of 2.1 cm above and 1.5 cm or more below.
        self.body = [word for word in self.words if 58 < word.bottom < self.size[1] - 38]

    def strays(self):
        """The words in the side margins of 1.9 cm, and those printed over another."""
        outside = [word for word in self.words if word.left < 50 or word.right > self.size[0] - 50]
        words = sorted(self.words, key=lambda word: word.bottom)
        return outside + [
            (one, other)
            for at, one in enumerate(words, 1)
            for other in itertools.takewhile(lambda word, one=one: word.bottom - one.bottom < 3, words[at:])
            if min(one.right, other.right) - max(one.left, other.left) > 1
        ]


def sheets_of(pdf):
    return [Sheet(markup) for markup in poppler("pdftotext", "-bbox", pdf, "-").decode().split("<page ")[1:]]


def picture_of(pdf, number):
    """Of a sheet, counted from 1, with a pixel to the point."""
    return Image.open(io.BytesIO(poppler("pdftoppm", "-r", 72, "-f", number, "-l", number, "-png", pdf)))
