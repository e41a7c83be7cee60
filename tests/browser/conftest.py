"""A real Chromium, and the sample built and served on this machine in several ways."""

import functools
import http.server
import os
import shutil
import threading

import pytest
from playwright.sync_api import sync_playwright

from cases import Project

MATERIAL = """
  name: material
  font: false
  features: [FEATURES]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, toggle: {icon: material/circle, name: Dark}}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, toggle: {icon: material/circle, name: Light}}"""
SITES = {
    "material": (MATERIAL.replace("FEATURES", ""), ""),
    "instant": (MATERIAL.replace("FEATURES", "navigation.instant"), ""),
    "flat": (MATERIAL.replace("FEATURES", ""), "use_directory_urls: false"),
    "built-in": ("{name: mkdocs, highlightjs: false}", ""),
    # The theme's own switch throws an error without highlight.js, which it loads from another host.
    "built-in-dark": ("{name: mkdocs, highlightjs: false}", "extra_javascript: [dark.js]"),
}
DARK = 'document.documentElement.setAttribute("data-bs-theme", "dark");'


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="session")
def site(browser, tmp_path_factory):
    """Gives the address of a site, which lies under a subpath."""
    root = tmp_path_factory.mktemp("sites")
    server = http.server.ThreadingHTTPServer(
        ("127.0.0.1", 0), functools.partial(QuietHandler, directory=root)
    )
    threading.Thread(target=server.serve_forever, daemon=True).start()

    @functools.cache
    def address_of(name):
        theme, settings = SITES[name]
        address = f"http://127.0.0.1:{server.server_port}/{name}/site/"
        project = (
            Project(root / name).copy_sample().configure(f"site_url: {address}\n{settings}", theme=theme)
        )
        (project.folder / "docs/dark.js").write_text(DARK)
        project.build()
        return address

    yield address_of
    server.shutdown()


@pytest.fixture
def open_page(browser):
    """Opens a page. The test fails on a console error, a failed request or one to another host."""
    problems, contexts = [], []

    def watch(route):
        if route.request.url.startswith(("http://127.0.0.1:", "file:")):
            route.continue_()
        else:
            problems.append(f"outside request: {route.request.url}")
            route.abort()

    def open_at(address, width=1366, **options):
        contexts.append(browser.new_context(viewport={"width": width, "height": 768}, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(20_000)
        page.route("**/*", watch)
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("response", lambda response: response.status >= 400 and problems.append(response.url))
        page.goto(address)
        return page

    yield open_at
    for context in contexts:
        context.unroute_all(behavior="ignoreErrors")
        context.close()
    assert problems == []
