import ast
import re
import shlex
from pathlib import Path

import pytest

import splitorder as so
from splitorder.options import OPTIONS, with_flags


@pytest.mark.parametrize(
    ("message", "restated"),
    [
        ("Raise `max_changes`.", "Raise --max-changes."),
        ("Add `fold_case=True`, or `sheet='*'`", "Add --fold-case, or --sheet '*'"),
        ("`exclude=['POST', '-1']`", "--exclude POST --exclude=-1"),
        ("`describe` and `sheet='\\N'` stay", "`describe` and `sheet='\\N'` stay"),
    ],
)
def test_keywords_become_flags(message, restated):
    assert with_flags(message) == restated


@pytest.mark.parametrize("name", ["it's", 'a "b" \\ c', "`sheet`", "x', 'y", "$HOME 运费"])
def test_a_pasted_flag_gives_back_the_users_text(name):
    assert shlex.split(with_flags(f"`exclude={[name]!r}`")) == ["--exclude", name]


def test_the_help_names_every_method():
    assert set(so.METHODS) <= set(re.findall(r"[\w-]+", OPTIONS["method"].help))


def test_the_library_names_no_flag():
    package = Path(so.__file__).parent
    layers = ["_support", "model", "reading", "scoring", "methods", "studies", "operations", "case"]
    texts = [
        node.value
        for layer in layers
        for path in (package / layer).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]
    assert any("`sku_column`" in text for text in texts)
    assert [text for text in texts if re.search("--[a-z]", text)] == []
