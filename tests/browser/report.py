"""The HTML report, as a reader meets it in a browser.

Usage: report.py CHROMIUM TAMOSSA
"""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

HOSTILE = "</title></svg><script>document.title='run'</script><img src=x onerror=alert(1)>"
DRUG = "<b>&amp;\"'"
SCENARIO = f"""
name = {json.dumps(HOSTILE)}
optimizer = {{ population = 12, iterations = 20 }}

[[drugs]]
name = {json.dumps(DRUG)}
cycle_specific = false
decay_rate = 0.27
kill_rate = 0.0084
resistance_probability = 0.008
max_concentration = 50
infusion_hours = 4
dose = {{ min = 10, max = 50 }}
days = [0, 21, 42]
"""


def heading(page: Page) -> str:
    """Of the regimen on show. It fails unless there is exactly one."""
    return page.locator(".about h3:visible").inner_text()


def marker(page: Page) -> tuple[float, float]:
    """Where the page draws the regimen on show."""
    box = page.locator(".front.layer:visible svg > *").first.bounding_box()
    assert box
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def opened(browser: Browser, report: Path, scripts: bool) -> Page:
    page = browser.new_page(java_script_enabled=scripts, viewport={"width": 1200, "height": 1600})
    page.goto(report.as_uri())
    return page


def each_point_shows_its_regimen(page: Page, amounts: list[list[float]]) -> None:
    assert "balanced" in heading(page)
    page.mouse.click(*marker(page))
    while not heading(page).startswith("Regimen 1 of"):
        page.locator("label:visible", has_text="previous").click()
    places = []
    for _ in amounts:
        places.append(marker(page))
        page.keyboard.press("ArrowRight")
    assert len(set(places)) == len(amounts)

    for number, (place, doses) in reversed(list(enumerate(zip(places, amounts, strict=True), 1))):
        page.mouse.click(*place)
        assert heading(page).startswith(f"Regimen {number} of {len(amounts)}"), heading(page)
        line = page.locator(".about p:visible", has_text=" on day ").last.inner_text()
        shown = [float(amount) for amount in re.findall(r"([\d.]+) on day", line)]
        assert all(abs(seen / dose - 1) < 0.006 for seen, dose in zip(shown, doses, strict=True)), line


def names_stay_text(page: Page) -> None:
    assert HOSTILE in page.title()
    assert HOSTILE in page.locator("h1").inner_text()
    assert DRUG in page.locator(".about:visible").inner_text()
    assert page.locator("script, img, b").count() == 0


def nothing_is_fetched(page: Page) -> None:
    addresses: list[str] = []
    page.on("request", lambda request: addresses.append(request.url))
    page.reload()
    assert addresses == [page.url]


def it_prints_one_regimen_within_the_margins(page: Page) -> None:
    page.set_viewport_size({"width": 700, "height": 1000})
    page.emulate_media(media="print")
    assert heading(page).startswith("Regimen")
    assert page.locator(".hint:visible, label:visible").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 700
    assert 1 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 6


def main() -> None:
    chromium, binary = sys.argv[1], Path(sys.argv[2]).resolve()
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        (folder / "scenario.toml").write_text(SCENARIO)
        for command in ("run scenario.toml --out run.json", "report run.json --out report.html"):
            subprocess.run([binary, *command.split()], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        front = json.loads((folder / "run.json").read_text())["front"]
        amounts = [[dose["amount"] for dose in regimen["doses"]] for regimen in front]

        browser = playwright.chromium.launch(executable_path=chromium)
        each_point_shows_its_regimen(opened(browser, folder / "report.html", scripts=False), amounts)
        page = opened(browser, folder / "report.html", scripts=True)
        names_stay_text(page)
        nothing_is_fetched(page)
        it_prints_one_regimen_within_the_margins(page)
    print("the report works in the browser")


if __name__ == "__main__":
    main()
