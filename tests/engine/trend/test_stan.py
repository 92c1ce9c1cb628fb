import pytest

from engine.trend import ChangePointSettings, fit_change_points
from tests.tables import monthly

BROKEN = {
    "old": ("CMDSTAN_VERSION := 2.21.0\n", "version 2.21 is too old"),
    "never built": ("CMDSTAN_VERSION := 2.36.0\n", "The cause: "),
    "empty": (None, "missing makefile"),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_cmdstan_that_cannot_run_gives_way_to_stanli_and_says_why(name, tmp_path, monkeypatch):
    makefile, reason = BROKEN[name]
    if makefile:
        (tmp_path / "makefile").write_text(makefile)
    monkeypatch.setenv("CMDSTAN", str(tmp_path))
    monkeypatch.setattr("engine.trend.stan.user_cache_path", lambda *_, **__: tmp_path / "cache")
    settings = ChangePointSettings(backend="stan", rates=("constant",), change_points=(0,))
    fit = fit_change_points(monthly([9, 11] * 5), settings)
    assert fit.models[0].diagnostics.backend == "stanli"
    assert fit.fitted.value == pytest.approx(10, rel=0.05)
    (said,) = (warning for warning in fit.warnings if "CmdStan could not be used" in warning)
    assert reason in said
