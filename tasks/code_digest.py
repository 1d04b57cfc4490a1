"""A digest of the code that a stage can reach, so that editing it recomputes that stage and no other."""

import ast
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

import esot
from esot.files.digests import digest, file_digest

_LIBRARIES = ("numpy", "scipy", "shapely", "torch")


@cache
def function_digest(module: str, name: str) -> str:
    """Covers the function, what it uses from its own module, and every esot module behind those."""
    tree = _tree(module)
    imported = dict(
        pair for node in tree.body for pair in _imports(node) if isinstance(node, ast.Import | ast.ImportFrom)
    )
    defined = {each: node for node in tree.body for each in _defined_names(node)}
    sources, modules, pending = {}, set(), [name]
    while pending:
        if (current := pending.pop()) in imported:
            modules.add(imported[current])
        elif current in defined and current not in sources:
            sources[current] = ast.unparse(defined[current])
            modules |= {each for _, each in _imports(defined[current])}
            pending += [node.id for node in ast.walk(defined[current]) if isinstance(node, ast.Name)]
    return digest([sources, module_digest(*sorted(modules))])


@cache
def module_digest(*modules: str) -> str:
    """Covers the modules, all of esot that they import, and the data and templates beside those."""
    reached, pending = set(), list(modules)
    while pending:
        if (module := pending.pop()) not in reached:
            reached.add(module)
            pending += _direct_imports(module)
    files = {_file(module) for module in reached}
    folders = {file.parent / folder for file in files for folder in ("data", "templates")}
    files |= {file for folder in folders for file in folder.glob("*") if file.is_file()}
    return digest([sorted(map(file_digest, files)), _library_versions()])


@cache
def _library_versions() -> list[str]:
    return [version(library) for library in _LIBRARIES]


@cache
def _direct_imports(module: str) -> list[str]:
    # The root package names every public class, lazily; only its version number is ever used inside.
    return [] if module == "esot" else [each for _, each in _imports(_tree(module))]


def _file(module: str) -> Path:
    path = Path(esot.__file__).parent.joinpath(*module.split(".")[1:])
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def _tree(module: str) -> ast.Module:
    return ast.parse(_file(module).read_bytes())


def _imports(tree: ast.AST) -> Iterator[tuple[str, str]]:
    """Each name imported from esot, with its module."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and (node.module or "").split(".")[0] == "esot":
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield alias.asname or alias.name, submodule if _file(submodule).exists() else str(node.module)
        elif isinstance(node, ast.Import):
            yield from ((a.asname or "esot", a.name) for a in node.names if a.name.split(".")[0] == "esot")


def _defined_names(node: ast.stmt) -> list[str]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.Assign | ast.AnnAssign):
        return [name.id for name in ast.walk(node) if isinstance(name, ast.Name) and isinstance(name.ctx, ast.Store)]
    return []
