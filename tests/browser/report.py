"""Checks the HTML report in a real browser. `.ci/browser` makes the pages and runs this."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

from playwright.sync_api import Browser, Page, sync_playwright

Claim = dict[str, Any]
Scheme = Literal["light", "dark"]

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-sync"]
WIDEST_FONT = 'math { font-family: "DejaVu Math TeX Gyre" !important }'
SCHEMES: list[Scheme] = ["light", "dark"]

# What sticks out of the block that holds it, or out of its figure.
OVERFLOWS = """() => {
  const found = [];
  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) found.push(`the page is ${page.scrollWidth} wide`);
  for (const part of document.querySelectorAll("math, code, a, h4, .plot, .plot text, #filter > *")) {
    const holder = part.parentElement.closest(".plot, .formula, td, dd, dt, li, p, article, main, nav");
    const [inner, outer] = [part, holder].map((element) => element.getBoundingClientRect());
    if (inner.width && (inner.right > outer.right + 1 || inner.left < outer.left - 1)) {
      found.push(`${part.closest("[id]")?.id}: ${part.textContent.slice(0, 40)}`);
    }
  }
  return found;
}"""

# The least contrast between the page and its kinds of text, as WCAG defines it.
CONTRAST = """() => {
  const luminance = (colour) => {
    const [r, g, b] = colour.match(/\\d+/g).map((value) => ((value / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const paper = luminance(getComputedStyle(document.body).backgroundColor);
  const inks = [...document.querySelectorAll("h1, h5, a, small, .badge, .plot")];
  const ratios = inks.map((ink) => luminance(getComputedStyle(ink).color) / paper);
  return [paper, Math.min(...ratios.map((ratio) => Math.max(ratio, 1 / ratio)))];
}"""


@contextmanager
def opened(browser: Browser, path: Path, scripts: bool = True) -> Iterator[Page]:
    """The page, which must not log, throw, ask or fetch anything while it is open."""
    context = browser.new_context(
        java_script_enabled=scripts, viewport={"width": 1280, "height": 800}
    )
    page, events = context.new_page(), []
    page.set_default_timeout(120_000)
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(str(error)))
    page.on("dialog", lambda dialog: dialog.dismiss())
    page.on("dialog", lambda dialog: events.append(f"dialog {dialog.message}"))
    page.on("request", lambda request: events.append(request.url))
    page.goto(path.as_uri())
    yield page
    context.close()
    assert events == [path.as_uri()], events


def shown(page: Page) -> list[str]:
    return page.locator(".claim:visible footer code").all_text_contents()


def ids(claims: list[Claim], keep: Callable[[Claim], bool] = bool) -> list[str]:
    return [claim["id"] for claim in claims if keep(claim)]


def check_layout(page: Page) -> None:
    page.evaluate("document.querySelectorAll('details').forEach((d) => d.open = true)")
    page.add_style_tag(content=WIDEST_FONT)
    for width in (390, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        for scheme in SCHEMES:
            page.emulate_media(color_scheme=scheme)
            overflows = page.evaluate(OVERFLOWS)
            assert not overflows, (width, scheme, overflows)
            paper, contrast = page.evaluate(CONTRAST)
            assert (paper < 0.5) == (scheme == "dark"), (scheme, paper)
            assert contrast >= 4.5, (scheme, contrast)
    # A4 inside its margins. Paper is white whatever the screen is.
    page.set_viewport_size({"width": 672, "height": 1000})
    page.emulate_media(media="print")
    overflows = page.evaluate(OVERFLOWS)
    assert not overflows, ("print", overflows)
    paper, contrast = page.evaluate(CONTRAST)
    assert paper > 1 and contrast >= 4.5, ("print", paper, contrast)


def check_first_screen(page: Page) -> None:
    for selector in ("h1", "#misprints", ".counts", ".provenance"):
        box = page.locator(selector).bounding_box()
        assert box and box["y"] + box["height"] <= 800, (selector, box)


def check_filter(page: Page, claims: list[Claim]) -> None:
    assert shown(page) == ids(claims)
    page.click("[data-show=misprint]")
    assert shown(page) == ids(claims, lambda claim: claim["status"] == "misprint")

    section = next(claim["section"] for claim in claims if claim["id"] == "a2-kernel")
    page.select_option("[name=group]", label=section)
    page.select_option("[name=status]", "holds")
    wanted = ids(claims, lambda c: (c["status"], c["section"]) == ("holds", section))
    assert wanted and shown(page) == wanted
    assert page.inner_text("output") == f"{len(wanted)} of {len(claims)}"

    page.click("[type=reset]")
    assert shown(page) == ids(claims)
    for words in ("(B.57) STRAY", "lambda-two-minus", "Lambda2m conj(q_c)"):
        page.fill("[name=words]", words)
        assert "lambda-two-minus" in shown(page) and len(shown(page)) < 10, words
    page.fill("[name=words]", "no claim says this: xyzzy")
    assert not shown(page) and page.is_visible("#no-match")

    page.click("#misprints a.quiet[href='#claim-a2-kernel']")
    box = page.locator("#claim-a2-kernel").bounding_box()
    assert box and 80 < box["y"] < 200, ("a link to a hidden claim", box)


def check_text_stays_text(page: Page, claims: list[Claim]) -> None:
    assert shown(page) == ids(claims)
    assert page.locator("img, iframe, svg, main script, main style").count() == 0
    for claim, article in zip(claims, page.locator(".claim").all(), strict=True):
        for key in ("title", "equation", "note", "reason", "consequence"):
            assert claim.get(key, "") in (article.text_content() or ""), claim[key]
        article.locator(".label").click()
        assert page.text_content(":target footer code") == claim["id"]


def main(chromium: str, folder: Path) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        for name in ("paper", "markup"):
            path = folder / f"{name}.html"
            claims = json.loads((folder / f"{name}.json").read_bytes())["claims"]
            assert path.stat().st_size < 3_000_000
            with opened(browser, path) as page:
                if name == "paper":
                    check_first_screen(page)
                    check_filter(page, claims)
                else:
                    check_text_stays_text(page, claims)
                check_layout(page)
            with opened(browser, path, scripts=False) as page:
                assert shown(page) == ids(claims) and not page.is_visible("#filter")
            print(f"{path.name}: {len(claims)} claims, {path.stat().st_size} bytes: ok")
        browser.close()


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
