from collections.abc import Callable

from ._columns import Column

VERSION: str

class Found:
    json: str
    summary: str
    def table(self, name: str) -> str: ...
    def report(self, doubts: list[str]) -> str | None: ...

def run(
    command: str,
    network: tuple[list[Column], list[Column] | None, bool] | None,
    options: str,
    progress: Callable[[str, int, int], None],
) -> Found: ...
def specs() -> str: ...
def restate(note: str) -> str: ...
def is_status(word: str) -> bool: ...
