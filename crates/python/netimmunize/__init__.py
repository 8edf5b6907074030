"""Whom to vaccinate in a contact network, and how good that plan is.

Each function takes the network and then keywords, which are the command line's flags with `_`
for `-`. The network is a path, a networkx or igraph graph, a pandas or polars frame, a numpy or
scipy matrix, or a list of pairs. Bad input raises ValueError, TypeError or OSError.
"""

import inspect as _inspect
from typing import Any

from ._call import Doubt, Note, call, keywords
from ._core import VERSION as __version__
from ._result import Result

__all__ = ["Doubt", "Note", "Result", "__version__", "bound", "evaluate", "immunize", "inspect"]


def inspect(network: Any, **options: Any) -> Result:
    """Show what was read from the network, and how."""
    return call("inspect", network, options)


def bound(network: Any, **options: Any) -> Result:
    """Compute the paper factor, which is the paper's number and no guarantee."""
    return call("bound", network, options)


def evaluate(network: Any, **options: Any) -> Result:
    """Score any plan on fresh outbreaks, or the outbreak with none."""
    return call("evaluate", network, options)


def immunize(network: Any, **options: Any) -> Result:
    """Choose a plan, score it and certify it."""
    return call("immunize", network, options)


def _describe(function: Any) -> None:
    """Gives `help` and editors the keywords, which are declared with the engine's options."""
    helps = {spec["name"]: spec["help"] for spec in keywords(function.__name__)}
    helps["quiet"] = "No warnings and no progress line"
    lines = (f"    {name}: {text}" for name, text in helps.items())
    function.__doc__ = "\n".join([function.__doc__ or "", "", "Keywords:", *lines])
    parameter = _inspect.Parameter
    named = (parameter(name, parameter.KEYWORD_ONLY, default=None) for name in helps)
    first = parameter("network", parameter.POSITIONAL_OR_KEYWORD)
    function.__signature__ = _inspect.Signature([first, *named], return_annotation=Result)


for _function in (inspect, bound, evaluate, immunize):
    _describe(_function)
