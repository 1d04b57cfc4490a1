"""A digest of the code that a stage can reach, so that editing it recomputes that stage and no other."""

import ast
import re
from collections.abc import Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

import esot
from esot.files.digests import digest, file_digest

_LIBRARIES = ("numpy", "scipy", "shapely", "torch")
_OUR_IMPORT = re.compile(r"(?m)^ *((?:from|import) esot\b[^(\n]*(?:\([^)]*\))?)")


@cache
def function_digest(module: str, name: str) -> str:
    """Covers the function or class, what it uses from its own module, and every esot module behind those."""
    imported = _top_level_imports(module)
    defined = {each: node for node in _tree(module).body for each in _defined_names(node)}
    sources: dict[str, str] = {}
    modules: set[str] = set()
    pending = [name]
    while pending:
        current = pending.pop()
        if current in sources:
            continue
        if _is_stage_result(current, imported):
            sources[current] = function_digest(imported[current], current)
        elif current in imported:
            modules.add(imported[current])
        elif current in defined:
            sources[current] = ast.unparse(defined[current])
            modules |= {each for _, each in _imports(defined[current])}
            pending += [node.id for node in ast.walk(defined[current]) if isinstance(node, ast.Name)]
    return digest([sources, module_digest(*sorted(modules))])


def _is_stage_result(name: str, imported: dict[str, str]) -> bool:
    """Reading an earlier stage's result does not depend on the code that made it, which shares its module."""
    return name.startswith("Stored") and imported.get(name, "").startswith("esot.tasks.")


def _top_level_imports(module: str) -> dict[str, str]:
    statements = [node for node in _tree(module).body if isinstance(node, ast.Import | ast.ImportFrom)]
    return dict(pair for node in statements for pair in _imports(node))


@cache
def module_digest(*modules: str) -> str:
    """Covers the modules, all of esot that they import, and the data and templates beside those."""
    reached: set[str] = set()
    pending = list(modules)
    while pending:
        module = pending.pop()
        if module not in reached:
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
    if module == "esot":
        return []
    # Parsing every module whole would add a second to each command.
    statements = _OUR_IMPORT.findall(_file(module).read_text(encoding="utf-8"))
    return [each for _, each in _imports(ast.parse("\n".join(statements)))]


def _file(module: str) -> Path:
    path = Path(esot.__file__).parent.joinpath(*module.split(".")[1:])
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def _tree(module: str) -> ast.Module:
    return ast.parse(_file(module).read_bytes())


def _imports(tree: ast.AST) -> Iterator[tuple[str, str]]:
    """Each name imported from esot, with its module."""
    for node in _statements(tree):
        if isinstance(node, ast.ImportFrom) and _is_ours(node.module or ""):
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                module = submodule if _file(submodule).exists() else str(node.module)
                yield alias.asname or alias.name, module
        elif isinstance(node, ast.Import):
            yield from ((alias.asname or "esot", alias.name) for alias in node.names if _is_ours(alias.name))


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """As ``ast.walk``, but without the expressions, which are most of a tree and hold no import."""
    yield node
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for inner in getattr(node, block, ()):
            yield from _statements(inner)


def _is_ours(module: str) -> bool:
    return module.split(".")[0] == "esot"


def _defined_names(node: ast.stmt) -> list[str]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.Assign | ast.AnnAssign):
        return [name.id for name in ast.walk(node) if isinstance(name, ast.Name) and isinstance(name.ctx, ast.Store)]
    return []
