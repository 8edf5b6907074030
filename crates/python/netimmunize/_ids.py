"""Maps the caller's ids to the text labels by which the engine knows nodes, and back."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

# This pattern matches text that a table reader would trim, split or unescape. The ids that it
# searches are separated by NUL.
_AWKWARD = re.compile(r"(^|\0)[\s']|\s(\0|$)|[\x01-\x1f\ufeff\ud800-\udfff]")
_ORDINARY = bytes([0, *range(0x21, 0x27), *range(0x28, 0x7F)])


def are_plain(joined: bytes) -> bool:
    """Return whether these NUL-separated texts can all serve as their own labels."""
    # The first test is far quicker, and most ids pass it.
    return not joined.translate(None, _ORDINARY) or not _AWKWARD.search(joined.decode())


def native(value: Any) -> Any:
    """Convert a numpy scalar to the matching Python type."""
    if type(value).__module__ != "numpy" or getattr(value, "ndim", 1) != 0:
        return value
    if value.dtype.name in ("timedelta64[M]", "timedelta64[Y]", "timedelta64"):
        raise ValueError(f"{value!r} has no fixed length; give it in days or weeks")
    # A time in nanoseconds or a finer unit would be converted to a bare number.
    is_time = value.dtype.kind in "mM" and value.dtype.name[-4:] in ("[ns]", "[ps]", "[fs]", "[as]")
    return (value.astype(f"{value.dtype.kind}8[us]") if is_time else value).item()


def text_of(value: Any) -> str:
    """Return an id as text. A float column turns 3 into 3.0, which is still the id 3."""
    value = native(value)
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


class Ids:
    """The map between ids and labels. Two ids have the same label only if they are equal."""

    def __init__(self, plain: type | None = None) -> None:
        # Ids of this type are their own labels, with no entry in the two dicts.
        self._plain = plain
        self._labels: dict[Hashable, str] = {}
        self._objects: dict[str, Any] = {}
        # The network's nodes, if they have an order to which a mask can refer.
        self.order: Sequence[Any] | None = None
        # The notes about the ids that the caller gave.
        self.doubts: list[str] = []

    def are_plain_numbers(self) -> bool:
        """Return whether each label that is an integer stands for that same integer."""
        return self._plain is int and not self._objects

    def knows(self, node: Any) -> bool:
        return isinstance(node, Hashable) and node in self._labels

    def label(self, node: Any) -> str:
        node = native(node)
        if node in self._labels:
            return self._labels[node]
        label = text_of(node)
        if not label or "\0" in label or _AWKWARD.search(label):
            label = f"<{ascii(label)}>"
        elif self._plain is not None and isinstance(
            node, (int, float) if self._plain is int else str
        ):
            return label
        is_taken = self._plain is str or (self._plain is int and label.lstrip("-").isdigit())
        while is_taken or label in self._objects:
            label, is_taken = f"{label} ({type(node).__name__})", False
        self._labels[node], self._objects[label] = label, node
        return label

    def object(self, label: str) -> Any:
        if label in self._objects:
            return self._objects[label]
        return int(label) if self._plain is int and label.lstrip("-").isdigit() else label


class FileIds(Ids):
    """The ids of a file. They are text, and any object that prints as an id finds that node."""

    def label(self, node: Any) -> str:
        return text_of(node)
