"""The result type that the functions return."""

import json
import os
import shutil
import uuid
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _core
from ._ids import Ids

Table = list[dict[str, Any]]


class Result:
    """A result, with the command line's JSON keys as attributes and the caller's own ids.

    Tables are lists of dicts, which `pandas.DataFrame` and `polars.DataFrame` both take.
    `print(result)` gives the summary, and a notebook shows the report.
    """

    notes: list[str]
    doubts: list[str]

    def __init__(self, found: _core.Found, ids: Ids, id_columns: tuple[str, ...]) -> None:
        self._found, self._ids, self._id_columns = found, ids, id_columns
        self._keys: dict[str, Any] = json.loads(found.json)
        if "infected" in self._keys:
            self._keys["infected"] = [ids.object(label) for label in self._keys["infected"]]
        self._keys["doubts"] += dict.fromkeys(ids.doubts)
        self._restore(self._keys.get("plan"))
        vars(self).update(self._keys)

    def _restore(self, table: Table | None) -> Table | None:
        for row in table or []:
            row.update((key, self._ids.object(row[key])) for key in self._id_columns if key in row)
        return table

    def _table(self, name: str) -> Table | None:
        return self._restore(json.loads(self._found.table(name)))

    @cached_property
    def risk(self) -> Table | None:
        """A table of each `node`'s `risk_before` and `risk_after`, if outbreaks were scored."""
        return self._table("risk")

    @cached_property
    def sizes(self) -> Table | None:
        """A table of each outbreak `size`'s `chance_before` and `chance_after`."""
        return self._table("sizes")

    @cached_property
    def curve(self) -> Table | None:
        """A table of the epidemic curves, if `step` or `infectious_period` was given."""
        return self._table("curve")

    @cached_property
    def households(self) -> Table | None:
        """A table of each `node`'s `group`, if households were chosen."""
        return self._table("households")

    @cached_property
    def report(self) -> str | None:
        """The report of `evaluate` or `immunize`, as a self-contained page of HTML."""
        # A pickle from a release without reports has no report and no means to make one.
        found: _core.Found | None = vars(self).get("_found")
        return found.report(self.doubts) if found else None

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write the report to `path` atomically."""
        if self.report is None:
            raise ValueError("this result has no report; run `evaluate` or `immunize` for one")
        target = Path(path).resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
        try:
            draft.write_bytes(self.report.encode())
            if target.is_file():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)

    def _repr_html_(self) -> str | None:
        page = self.report
        return page and page[page.index("<article") : page.rindex("</body>")]

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON keys and their values as a dict."""
        return dict(self._keys)

    def __getattr__(self, name: str) -> Any:
        known = ", ".join(vars(self).get("_keys", ()))
        raise AttributeError(f"this result has no `{name}`; it has {known}")

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the tables, the summary and the report, and not the network."""
        cached = (name for name, kind in vars(Result).items() if isinstance(kind, cached_property))
        tables = {name: getattr(self, name) for name in cached}
        return self._keys | tables | {"_keys": self._keys, "_summary": repr(self)}

    def __repr__(self) -> str:
        return str(vars(self).get("_summary") or self._found.summary)
