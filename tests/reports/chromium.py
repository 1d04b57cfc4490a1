"""Reports opened in headless Chromium, at phone width."""

import io
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
HOSTILE = "<script>alert(1)</script> $x_1$ [a](b) ../../up"
PHONE = {"width": 360, "height": 740}
PAPERS = ("Letter", "A4")


class Tab:
    """One tab for all pages. Opening a page fails on any fault that every report must be free of."""

    def __init__(self, page, folder):
        self.page = page
        self._folder = folder
        self._faults = []
        self._asked = []
        page.on("console", lambda message: self._faults.append(message.text))
        page.on("pageerror", lambda error: self._faults.append(error))
        page.on("request", lambda request: self._asked.append(request.url))

    def open(self, file):
        """The page's text."""
        self._faults.clear()
        self._asked.clear()
        self.page.goto(file.as_uri())
        assert (self._faults, self._asked) == ([], [file.as_uri()])
        assert self.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], file.name
        assert self.page.locator("script").count() == 0
        ids = self._all("[id]", "id")
        for target in self._all("a", "href"):
            assert target[1:] in ids if target.startswith("#") else (file.parent / target).exists()
        text = self.page.inner_text("body").replace("\xa0", " ")
        assert file.stem == "index" or ("Assumptions." in text and "Versions." in text)
        return text

    def _all(self, selector, attribute):
        return self.page.locator(selector).evaluate_all(f"all => all.map(each => each.getAttribute('{attribute}'))")

    def show(self, html):
        file = self._folder / "report.html"
        file.write_text(html, encoding="utf-8")
        return self.open(file)

    def printed(self, paper, pages=""):
        return PdfReader(io.BytesIO(self.page.pdf(format=paper, page_ranges=pages))).pages

    def reports(self, out):
        """The text of each report that commands have written, by kind."""
        return {file.stem.partition("-")[0]: self.open(file) for file in sorted(out.glob("reports/*.html"))}


def least_points(pages):
    """The size of the smallest type on printed pages, after every scaling."""
    sizes = []

    def note(text, page_matrix, text_matrix, font, size):
        if text.strip():
            sizes.append(size * abs(page_matrix[3] * text_matrix[3]))

    for page in pages:
        page.extract_text(visitor_text=note)
    return min(sizes)


@contextmanager
def chromium(folder):
    """Run no flow inside it: Playwright keeps an event loop running, which makes Prefect's calls asynchronous."""
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        pytest.skip("Chromium is not on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        yield Tab(browser.new_page(viewport=PHONE), folder)
        browser.close()
