from collections.abc import Callable
from typing import Any

from ._columns import Column

VERSION: str

class Found:
    json: str
    summary: str
    warnings: tuple[list[str], list[str]]
    def table(self, name: str) -> str: ...
    def report(self, doubts: list[str]) -> str | None: ...

class Generated:
    warnings: tuple[list[str], list[str]]
    def shape(self) -> tuple[int, bool]: ...
    def ends(self) -> list[bytes]: ...
    def columns(
        self,
    ) -> tuple[list[str] | None, list[tuple[str, list[Any]]], list[tuple[str, list[float]]]]: ...

def generate(
    network: tuple[list[Column], list[Column] | None, bool] | None,
    options: str,
    progress: Callable[[str, int, int], None],
) -> Generated: ...
def run(
    command: str,
    network: tuple[list[Column], list[Column] | None, bool] | None,
    options: str,
    progress: Callable[[str, int, int], None],
) -> Found: ...
def specs() -> str: ...
def is_status(word: str) -> bool: ...
