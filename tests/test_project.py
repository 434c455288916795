"""The promises of the layout and of the docs."""

import ast
import inspect
import re
import shlex
import subprocess
import sys
from dataclasses import fields, is_dataclass
from pathlib import Path

import click
import pytest

import birat
from birat.api.computing import Settings
from birat.web.metadata import saved_queries
from birat_cli.main import cli as root_command
from support import ROOT, write


def doc(name):
    return (ROOT / "docs" / f"{name}.md").read_text("utf-8")


def commands(group=root_command, prefix="birat"):
    for name, command in group.commands.items():
        yield f"{prefix} {name}", command
        if isinstance(command, click.Group):
            yield from commands(command, f"{prefix} {name}")


def test_help_loads_no_heavy_library():
    script = "import sys; from birat_cli.main import run; run(['--help']); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "click" in loaded
    assert not loaded & {
        "alembic",
        "datasette",
        "distributed",
        "flint",
        "gmpy2",
        "igraph",
        "rich",
        "sqlalchemy",
        "sympy",
    }


@pytest.mark.parametrize(("name", "command"), list(commands()))
def test_every_command_has_an_example_and_is_documented(name, command):
    assert name in command.help.partition("Example")[2]
    assert f"`{name}" in doc("commands")
    for option in command.params:
        assert not isinstance(option, click.Option) or option.opts[0] in doc("commands")


TOO_LONG_TO_RUN = ("populate", "reproduce", "serve")


@pytest.mark.parametrize("name", birat.__all__)
def test_every_public_name_loads_and_is_documented(name):
    assert re.search(rf"`{name}\b", doc("python"))
    public = getattr(birat, name)
    text, _, example = (public.__doc__ or "").partition(">>> ")
    if inspect.isclass(public):
        # A dataclass with no docstring is given its signature as one, so look in the source.
        assert ast.get_docstring(ast.parse(inspect.getsource(public)).body[0])
        named = [field.name for field in fields(public)] if is_dataclass(public) else []
    else:
        assert "Returns " in text
        assert f"birat.{name}(" in example
        assert ("+SKIP" in example) == (name in TOO_LONG_TO_RUN)
        named = list(inspect.signature(public).parameters)
        if name == "compute":
            named += Settings.__annotations__
        elif "settings" in named:
            named.append("help(birat.compute)")
    assert [word for word in named if f"``{word}``" not in text] == []


def test_every_field_and_saved_query_is_documented(sample_catalogue):
    for field in birat.show("CS.7", db=sample_catalogue).to_json():
        assert f"`{field}`" in doc("records")
    for name in saved_queries():
        assert f"| `{name}` |" in doc("sql")


def test_the_worked_example_runs_as_written(cli):
    example = doc("conjectures").partition("## A worked example")[2].partition("\n## ")[0]
    outputs = []
    for language, block in re.findall(r"```(\w+)\n(.*?)```", example, re.DOTALL):
        if language == "toml":
            write("cs-quadratic.toml", block)
        elif language == "sh":
            outputs.append(
                "".join(
                    cli(*shlex.split(line, comments=True)[1:]).out for line in block.splitlines()
                )
            )
        else:
            shown = re.sub(r"\d{4}-\d\d-\d\d", "DATE", outputs[-1])
            assert all(
                line.strip() in shown
                for line in re.sub(r"\d{4}-\d\d-\d\d", "DATE", block).splitlines()
            ), shown
    assert len(outputs) == 2
    assert [
        v["least_counterexample"] for v in birat.conjecture_history("cs-quadratic", db="example.db")
    ] == ["CS.8", None]
    assert not Path("catalogue.db").exists()
