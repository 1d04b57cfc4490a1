"""The code that a stage's key covers."""

import pkgutil

import esot
from esot.tasks.cache import code_digest


def test_the_quick_search_finds_every_import_that_a_full_parse_does():
    modules = [module.name for module in pkgutil.walk_packages(esot.__path__, "esot.")]
    assert "esot.tasks.cache.stage" in modules
    for module in modules:
        parsed = {each for _, each in code_digest._imports(code_digest._tree(module))}
        assert set(code_digest._direct_imports(module)) == parsed, module
