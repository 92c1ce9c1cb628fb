import ast
import subprocess
import sys
from pathlib import Path

from incidentlab.analyses.registry import ANALYSES

DIGESTS = ("brief", "overview")
ROOT = Path(__file__).resolve().parents[1]
INTERFACE = {
    "incidentlab",
    "pages",
    "app",
    "streamlit",
    "plotly",
    "pydeck",
    "matplotlib",
    "typer",
    "rich",
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_the_engine_imports_nothing_of_the_interface():
    used = {
        name.split(".")[0] for path in (ROOT / "engine").rglob("*.py") for name in imported_by(path)
    }
    assert "numpy" in used
    assert not used & INTERFACE


def test_analyses_keep_out_of_each_other_and_only_their_controls_know_of_pages():
    folder = ROOT / "incidentlab/analyses"
    packages = {path.parent.name for path in folder.glob("*/report.py")}
    assert packages == set(ANALYSES)
    for path in folder.rglob("*.py"):
        for name in imported_by(path):
            if name.startswith(("streamlit", "incidentlab.dashboard")):
                assert path.name.endswith("controls.py"), (path, name)
            _, found, rest = name.partition("incidentlab.analyses.")
            other, module = f"{rest}.".split(".")[:2]
            if found and other in packages - {path.parent.name}:
                assert path.parent.name in DIGESTS and module in ("report", "options"), (path, name)


def test_help_loads_no_numerical_library():
    script = "import sys, incidentlab.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "typer" in loaded
    assert not {"numpy", "pandas", "streamlit"} & set(loaded)


def test_no_page_loads_torch_or_another_heavy_library_before_a_fit_needs_it():
    statements = [
        ast.unparse(node)
        for path in (ROOT / "pages").glob("*.py")
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    script = "\n".join([*statements, "import sys; print(*sys.modules)"])
    loaded = set(
        subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    )
    assert "engine.forecast" in loaded
    assert not {"torch", "statsmodels", "pmdarima", "sklearn", "stanli", "cmdstanpy"} & loaded
