import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from engine.libraries.pins import install_what_fits, name_of, nearest, read_pins, version_of
from engine.libraries.pip import NoWheelError, Pip
from tests.wheels import NO_COMPUTER, installed

ROOT = Path(__file__).resolve().parents[3]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def pinned(*files):
    return {name_of(pin): version_of(pin) for file in files for pin in read_pins(ROOT / file)}


@pytest.mark.parametrize(
    ("extra", "file"), [("", ""), ("networks", "networks"), ("dask", "cluster"), ("dev", "tests")]
)
def test_the_pins_are_all_that_the_libraries_own_metadata_ask_for(extra, file):
    pins = pinned("requirements.txt", *([f"requirements/{file}.txt"] if file else []))
    wanted = PROJECT["optional-dependencies"][extra] if extra else PROJECT["dependencies"]
    waiting, seen = [Requirement(each) for each in wanted], {"pip"}
    while waiting:
        needed = waiting.pop()
        name = name_of(needed.name)
        if name == "pip" or name.startswith(("nvidia", "cuda", "triton")):
            continue
        assert needed.specifier.contains(pins[name]), needed
        if name not in seen:
            seen.add(name)
            waiting += [
                each
                for each in map(Requirement, metadata.requires(name) or ())
                if not each.marker
                or any(each.marker.evaluate({"extra": e}) for e in ("", *needed.extras))
            ]
    assert len(seen) > 5


def test_the_first_set_up_has_nothing_for_a_gpu_a_cluster_or_tests():
    first = {*pinned("requirements.txt"), *map(name_of, PROJECT["dependencies"])}
    assert {"streamlit", "authlib", "httpx"} <= first
    assert not first & {"torch", "dask", "distributed", "pytest", "playwright", "mypy", "ruff"}


def test_a_pin_with_no_wheel_is_announced_first_and_the_rest_is_installed(index, tmp_path):
    index.add("numpy", "2.4.6", NO_COMPUTER)
    index.add("numpy", "2.5.0")
    index.add("stanli", "0.24.0", NO_COMPUTER)
    target, said = tmp_path / "target", []
    install_what_fits(
        Pip(Path(sys.executable), (f"--target={target}",)),
        ["numpy==2.4.6", "stanli==0.24.0"],
        ["numpy>=2.2,<3"],
        lambda notice: said.append((notice, target.exists())),
    )
    assert installed(target) == ["numpy-2.5.0"]
    assert [late for _, late in said] == [False, False]
    assert "Using 2.5.0" in said[0][0]
    assert "without the models that Stan fits" in said[1][0]


def test_set_up_stops_where_the_heatmap_itself_has_no_wheel(index, tmp_path):
    pip = Pip(Path(sys.executable), (f"--target={tmp_path / 'target'}",))
    index.add("pyarrow", "5.0.0")
    with pytest.raises(NoWheelError, match=r"pyarrow 26\.0\.1 has no wheel for Python 3.*x64"):
        install_what_fits(pip, ["pyarrow==26.0.1"], ["pyarrow>=22"], print)


@pytest.mark.parametrize(
    ("offered", "allowed", "expected"),
    [
        (["2.3.0", "2.10.0", "2.5.0", "2.5.0rc1"], "x>=2.2,<3", "2.5.0"),
        (["2.1.0", "2.2.0", "2.3.0", "3.0.0"], "x>=2.2,<3", "2.3.0"),
        (["2.3.0", "3.0.0"], "", None),
        (["2.5.0"], "x==2.4.6", None),
    ],
)
def test_another_version_stays_within_what_the_project_allows(offered, allowed, expected):
    assert nearest("2.4.6", offered, allowed) == expected
