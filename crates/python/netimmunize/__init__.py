"""Choose whom to vaccinate in a contact network, and estimate how good that plan is.

Each function takes the network and then keywords, which are the command line's flags with `_` in
place of `-`. The network is a path, a networkx or igraph graph, a pandas or polars frame, a numpy
or scipy matrix, or a list of pairs. Bad input raises ValueError, TypeError or OSError.
"""

import inspect as _inspect
from typing import Any

from . import _call
from ._call import Doubt, Note, call, keywords
from ._core import VERSION as __version__
from ._graph import Graph
from ._result import Result

__all__ = [
    "Doubt",
    "Graph",
    "Note",
    "Result",
    "__version__",
    "bound",
    "evaluate",
    "generate",
    "immunize",
    "inspect",
]


def inspect(network: Any, **options: Any) -> Result:
    """Show what was read from the network, and how."""
    return call("inspect", network, options)


def bound(network: Any, **options: Any) -> Result:
    """Compute the paper factor, which is the paper's number and no guarantee."""
    return call("bound", network, options)


def evaluate(network: Any, **options: Any) -> Result:
    """Score any plan on fresh outbreaks. With no plan, estimate the outbreak alone."""
    return call("evaluate", network, options)


def immunize(network: Any, **options: Any) -> Result:
    """Choose a plan, score it and certify it."""
    return call("immunize", network, options)


def generate(family: Any, **options: Any) -> Graph:
    """Draw a random graph of a family such as "ba", or rewire a network with shuffle=True."""
    return _call.generate(family, options)


def _describe(function: Any) -> None:
    """Add the keywords from the engine's options table to a function's signature and help."""
    helps = {spec["name"]: spec["help"] for spec in keywords(function.__name__)}
    helps["quiet"] = "No warnings and no progress line"
    lines = (f"    {name}: {text}" for name, text in helps.items())
    function.__doc__ = "\n".join([function.__doc__ or "", "", "Keywords:", *lines])
    parameter = _inspect.Parameter
    named = (parameter(name, parameter.KEYWORD_ONLY, default=None) for name in helps)
    own = _inspect.signature(function)
    function.__signature__ = own.replace(parameters=[next(iter(own.parameters.values())), *named])


for _function in (inspect, bound, evaluate, immunize, generate):
    _describe(_function)
