"""Checks the links in the README and the manual, and the pages that source files refer to.

A link within the repository must lead to a file, and to a heading if it names one. Links to other
sites are requested only with --online, so that the check also runs with no internet access.
Usage: check_links.py [--online]
"""

import re
import subprocess
import sys
import urllib.request
from collections.abc import Iterator
from pathlib import Path

from check_docs import ROOT, pages


def prose(page: Path) -> str:
    """The page's text without its code blocks."""
    text = page.read_text(encoding="utf-8")
    return re.sub(r"^```.*?^```", "", text, flags=re.DOTALL | re.MULTILINE)


def links(page: Path) -> list[str]:
    return re.findall(r"\]\(([^)]+)\)", prose(page))


def anchors(page: Path) -> set[str]:
    """The anchors that GitHub gives the page's headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links() -> Iterator[str]:
    for page in pages():
        for link in (link for link in links(page) if not link.startswith("https://")):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield f"{page.relative_to(ROOT)} links to {link}, which does not exist"


def pages_missing_from_the_index() -> Iterator[str]:
    index = ROOT / "docs" / "README.md"
    for page in pages()[1:]:
        if page != index and page.relative_to(index.parent).as_posix() not in links(index):
            yield f"docs/README.md does not list {page.relative_to(ROOT)}"


def broken_mentions() -> Iterator[str]:
    """Comments and messages name pages by their paths. Stored files of old releases are exempt."""
    search = ["git", "grep", "-Eo", r"docs/[a-z/-]+\.md", "--", ":!crates/runner/tests/data"]
    for line in subprocess.check_output(search, cwd=ROOT, text=True).splitlines():
        source, page = line.split(":")
        if not (ROOT / page).exists():
            yield f"{source} mentions {page}, which does not exist"


def unreachable(addresses: list[str]) -> Iterator[str]:
    for address in addresses:
        try:
            urllib.request.urlopen(address, timeout=30).close()
        except OSError as error:
            yield f"{address} cannot be opened: {error}"


def main() -> None:
    every_link = [link for page in pages() for link in links(page)]
    external = sorted({link for link in every_link if link.startswith("https://")})
    is_online = sys.argv[1:] == ["--online"]
    faults = [*broken_links(), *pages_missing_from_the_index(), *broken_mentions()]
    faults += unreachable(external if is_online else [])
    if faults:
        sys.exit("\n".join(faults))
    left_out = "" if is_online else f"; {len(external)} addresses of other sites need --online"
    print(f"ok {len(every_link)} links{left_out}")


if __name__ == "__main__":
    main()
