"""Prints netimmunize's type stub, from the options of the installed package."""

from netimmunize._call import NODE_LISTS, keywords

TYPES = {
    "number": "float",
    "whole": "int",
    "length": "float | str | timedelta",
    "flag": "bool",
    "word": "str",
    "text": "str | int",
    "path": "Any",
    "plans": "Any",
    "texts": "Iterable[str | int]",
    "numbers": "Iterable[float]",
}
HEAD = """# Written by scripts/make_stubs.py.
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from ._call import Doubt as Doubt
from ._call import Note as Note
from ._graph import Graph as Graph
from ._result import Result as Result

__version__: str
"""


def main() -> None:
    print(HEAD)
    for command in ("inspect", "bound", "evaluate", "immunize", "generate"):
        first, result = ("family", "Graph") if command == "generate" else ("network", "Result")
        print(f"def {command}(\n    {first}: Any,\n    *,")
        for spec in keywords(command):
            kind = "Any" if spec["name"] in NODE_LISTS else TYPES.get(spec["kind"], "float | str")
            kind += " | date" if spec["name"] in ("since", "until", "today") else ""
            for name in (spec["name"], *spec["aliases"]):
                print(f"    {name}: {kind} | None = None,")
        print(f"    quiet: bool = False,\n) -> {result}: ...")


if __name__ == "__main__":
    main()
