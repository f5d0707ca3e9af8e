"""Just-in-time scheduling of one machine with periodic maintenance.

The public names are listed in `__init__.pyi`. Each is imported on first use, so that importing the
package loads no solver and takes no time.
"""

from jitpm_milp.version import __version__ as __version__


def _modules() -> dict[str, str]:
    """The module that defines each public name."""
    import ast

    with open(f"{__file__.rpartition('.')[0]}.pyi", encoding="utf-8") as stub:
        imports = [node for node in ast.parse(stub.read()).body if isinstance(node, ast.ImportFrom)]
    return {alias.name: str(node.module) for node in imports for alias in node.names}


def __getattr__(name: str) -> object:
    modules = _modules()
    if name == "__all__":
        return [name for name in modules if name != "__version__"]
    if name not in modules:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    try:
        module = __import__(modules[name], fromlist=[name])
    except AttributeError as error:  # Python would take it to mean that there is no such name
        raise ImportError(f"{name} cannot be loaded: {error}") from error
    return globals().setdefault(name, getattr(module, name))


def __dir__() -> list[str]:
    return sorted(_modules())
