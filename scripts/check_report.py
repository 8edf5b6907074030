"""Checks reports in a headless browser, on a wide and a narrow screen.

The reports' ids and names look like markup. A page must raise no error, make no request, show those
ids as text, and fit the screen. No table may need scrolling sideways.

Usage: check_report.py RUNNER. CHROMIUM names the browser, if that is not on the PATH.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

HUB, ROLE = "<script>alert(1)</script>", "<img src=x.png onerror=alert(2)>"
NETWORK = "<b>log.csv"
RUNS = {
    "known cases": ["--infected", "n1", "--by", "role"],
    "an unknown source": ["--introductions", "1", "--group-column", "role"],
    "a log": ["--introductions", "1", "--step", "1", "--holdout", "50%"],
    "under way": [
        *("--infected-file", "cases.csv", "--today", "5", "--infectious-period", "3"),
        *("--latent-period", "2", "--acceptance", "0.5", "--pass-on", "--doses-per-day", "1"),
    ],
    "links": ["--infected", "n1", "--target", "links"],
}
WIDTHS = (1200, 320)
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def faults(browser: Browser, report: Path, width: int) -> list[str]:
    found: list[str] = []
    page, address = browser.new_page(viewport={"width": width, "height": 800}), report.as_uri()
    requests: list[str] = []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: found.append(f"console: {message.text}"))
    page.on("pageerror", lambda error: found.append(f"error: {error}"))
    page.goto(address, wait_until="networkidle")
    found += [f"request: {url}" for url in requests if url != address]
    text = page.inner_text("body")
    found += [f"not shown: {own}" for own in (HUB, ROLE, NETWORK) if own not in text]
    if page.locator("script, img, iframe, a").count():
        found.append("some text became an element")
    if page.evaluate("document.documentElement.scrollWidth") > width:
        found.append("it is wider than the screen")
    tables = "[...document.querySelectorAll('.scroll')]"
    if page.evaluate(f"{tables}.some(own => own.scrollWidth > own.clientWidth)"):
        found.append("a table is wider than the screen")
    page.close()
    return found


def main() -> None:
    runner = Path(sys.argv[1]).resolve()
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        sys.exit("no browser found; install chromium, or name one in CHROMIUM")
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        folder = Path(scratch)
        rows = "".join(f"{time},{HUB},n{time % 9}\n" for time in range(54))
        (folder / NETWORK).write_text("time,source,target\n" + rows)
        (folder / "people.csv").write_text(f"node,role\n{HUB},{ROLE}\nn1,{ROLE}\nn2,cook\n")
        (folder / "cases.csv").write_text("node,onset\nn1,4\n")
        browser = playwright.chromium.launch(executable_path=program, args=OFFLINE)
        for name, flags in RUNS.items():
            problem = [NETWORK, "--nodes", "people.csv", "--p", "0.8", "--runs", "500", *flags]
            command = [str(runner), "immunize", *problem, "-k", "1", "--out", name, "--quiet"]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
            for width in WIDTHS:
                if found := faults(browser, folder / name / "report.html", width):
                    sys.exit(f"the report for {name}, {width} pixels wide: {'; '.join(found)}")
            print(f"ok {name}")


if __name__ == "__main__":
    main()
