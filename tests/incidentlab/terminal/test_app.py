from streamlit import net_util
from streamlit.web.server.server_util import is_url_from_allowed_origins

from incidentlab.terminal import app
from incidentlab.terminal.options import AppOptions


def test_a_foreign_origin_is_refused_without_asking_an_outside_service(monkeypatch):
    asked = []
    for lookup in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, lookup, lambda: asked.append("an outside service"))
    monkeypatch.setattr(app.streamlit, "main", lambda *_, **__: None)
    app.run(AppOptions())
    assert not is_url_from_allowed_origins("http://elsewhere.example")
    assert not asked
