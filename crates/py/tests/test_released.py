"""Every name, argument and flag of a release is still taken."""

import ast
import importlib
import inspect
import re
import zipfile

import pytest
from conftest import ROOT

import mbbp

RELEASES = sorted(folder for folder in (ROOT / "xtask/released").iterdir() if folder.is_dir())
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def test_flags(release, cli):
    for line in (release / "flags.txt").read_text().splitlines():
        command, flags = line.split(": ")
        assert set(flags.split()) <= set(re.findall(r"--[a-z-]+", cli(f"{command} --help").decode())), command


def assert_takes_its_calls(released, function):
    """The shortest and the longest call that the released definition took still bind, with the same names in order."""
    if any(
        ast.unparse(decorator).endswith(("overload", "property", "setter")) for decorator in released.decorator_list
    ):
        return
    signature, arguments = inspect.signature(function), released.args
    positional = [argument.arg for argument in arguments.posonlyargs + arguments.args if argument.arg != "cls"]
    keywords = {
        argument.arg: default for argument, default in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True)
    }
    required = [name for name, default in keywords.items() if default is None]
    signature.bind(*positional[: len(positional) - len(arguments.defaults)], **dict.fromkeys(required))
    bound = signature.bind(*positional, **dict.fromkeys(keywords))
    # One may be renamed if its old name is still taken too, but none may land in the place of another.
    assert all(name in signature.parameters for name in positional), released.name
    assert all(bound.arguments.get(name, name) == name for name in positional), released.name


def assert_still_has(released, today):
    if isinstance(released, ast.FunctionDef):
        return assert_takes_its_calls(released, today)
    for member in released.body:
        if isinstance(member, ast.FunctionDef) and (member.name == "__init__" or not member.name.startswith("_")):
            assert_takes_its_calls(member, getattr(today, member.name))
    if hasattr(today, "_fields") and "NamedTuple" in map(ast.unparse, released.bases):
        # Programs unpack these, so no field may come or go.
        assert today._fields == tuple(member.target.id for member in released.body if isinstance(member, ast.AnnAssign))


def test_python_names_and_arguments(release):
    archive = zipfile.ZipFile(release / "programs.zip")
    files = [name for name in archive.namelist() if name.endswith(".py")]
    modules = {name.removeprefix("crates/py/python/mbbp/")[:-3]: ast.parse(archive.read(name)).body for name in files}
    definitions = [
        node for body in modules.values() for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)
    ]
    checked = 0
    for name in ("__init__", "dask", "sinter"):
        module = mbbp if name == "__init__" else importlib.import_module(f"mbbp.{name}")
        [exported] = (node.value for node in modules[name] if ast.unparse(node).startswith("__all__"))
        for public in ast.literal_eval(exported):
            today = getattr(module, public)
            for definition in definitions:
                if definition.name == public:
                    assert_still_has(definition, today)
                    checked += 1
    assert checked > 10
