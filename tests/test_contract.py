"""Whatever contract.json lists must stay. More may be added, there too."""

import dataclasses
import importlib
import inspect
import json
import re
from pathlib import Path

import pytest
from typer.main import get_command

from incidentlab.cli import cli
from incidentlab.dashboard.navigation import PAGES

ROOT = Path(__file__).resolve().parents[1]
CONTRACT = json.loads((ROOT / "tests/contract.json").read_text(encoding="utf-8"))


def surface():
    """Each public name, with its arguments or fields."""
    found = {}
    for path in sorted((ROOT / "engine").rglob("__init__.py")):
        module = importlib.import_module(".".join(path.parent.relative_to(ROOT).parts))
        for name in module.__all__:
            value = getattr(module, name)
            described = (
                inspect.isfunction(inspect.unwrap(value))
                or dataclasses.is_dataclass(value)
                or name == "Store"
            )
            found[f"{module.__name__}.{name}"] = (
                list(inspect.signature(value).parameters) if described else []
            )
    return found


def flags():
    return {
        name: sorted(
            flag for option in command.params for flag in option.opts if flag.startswith("-")
        )
        for name, command in get_command(cli).commands.items()
    }


def keys(node, path=""):
    """Paths to every key. A list is stood for by its first item."""
    if isinstance(node, dict):
        return {f"{path}{key}" for key in node} | {
            deeper for key, item in node.items() for deeper in keys(item, f"{path}{key}.")
        }
    return keys(node[0], path) if isinstance(node, list) and node else set()


def test_the_python_api_keeps_its_names_and_arguments():
    now = surface()
    assert set(now) == set(CONTRACT["python"])
    for name, arguments in CONTRACT["python"].items():
        assert now[name][: len(arguments)] == arguments, name


def test_commands_keep_their_flags_and_pages_their_addresses():
    now = flags()
    for name, promised in CONTRACT["flags"].items():
        assert set(promised) <= set(now[name]), name
    assert set(CONTRACT["pages"]) <= set(PAGES)


@pytest.mark.parametrize("line", CONTRACT["json"])
def test_documents_keep_their_keys(line, document, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert set(CONTRACT["json"][line]) <= keys(document(*line.split()))


def test_the_manuals_python_examples_run():
    examples = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.S
    )
    names = {}
    assert len(examples) >= 5
    for example in examples:
        exec(example, names)


def test_the_manuals_links_lead_somewhere():
    for page in (ROOT / "README.md", ROOT / "data/README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
