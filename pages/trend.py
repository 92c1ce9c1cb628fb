import streamlit as st

from engine import trend
from incidentlab.provenance import flags
from incidentlab.ui import trend_sections as sections
from incidentlab.ui.charts import show_chart
from incidentlab.ui.count_controls import count_controls
from incidentlab.ui.page import show_commands, start_page
from incidentlab.ui.text import show_finding, show_text
from incidentlab.views.changepoint_charts import fitted_chart
from incidentlab.views.changepoint_words import describe_change
from incidentlab.views.joinpoints import describe_joinpoints
from incidentlab.views.trend_words import describe_agreement

page = start_page(
    "Trend and change points", "incidents", "counts", "polls", "panel", sample="violence-project"
)
data, period, options = (page.data, None, ()) if page.kind == "polls" else count_controls(page)
only_bends = page.kind == "polls" or data.rate is not None
answer = st.container()
with st.expander("Model settings"):
    priors, backend, horizon = ("", "", 0) if only_bends else sections.method_controls(page.memory)
    search, events = sections.joinpoint_controls(page.memory)
bends_source = page.provenance(options + flags(max=search.most, step=search.step))

if only_bends:
    with answer:
        bends = page.fitted(trend.fit_joinpoints, data, search)
        show_finding(*describe_joinpoints(bends))
        page.show_warnings(bends.warnings)
        sections.show_joinpoints(bends, data, events, bends_source)
    show_commands(joinpoint=bends_source)
else:
    changes_source = page.provenance(
        options + flags(priors=priors, backend=backend, horizon=horizon)
    )
    trend_source = page.provenance(options + flags(backend=backend, horizon=horizon))
    with answer:
        dated = page.kind == "incidents" and not period
        settings = trend.ChangePointSettings(
            None, data.population, priors, backend, horizon=horizon
        )
        changes = page.fitted(trend.fit_change_points, page.data if dated else data, settings)
        regression = trend.fit_regression(data, horizon)
        both = [trend.GaussianSettings(prior, backend, horizon) for prior in ("strong", "weak")]
        gaussians = [page.fitted(trend.fit_gaussian_trend, data, each) for each in both]
        bends = page.fitted(trend.fit_joinpoints, data, search)

        show_finding(
            *describe_change(changes), describe_agreement(changes, regression, gaussians[0], bends)
        )
        show_chart(fitted_chart(changes, priors == "paper", events), changes_source)
        page.show_warnings(
            sum((fit.warnings for fit in gaussians), changes.warnings + bends.warnings)
        )
        section = page.section(
            "trend section", "Change points", "Gaussian process", "Regression", "Joinpoints"
        )
        if section == "Change points":
            sections.show_change_points(changes, priors == "paper", page.memory, changes_source)
        elif section == "Gaussian process":
            sections.show_gaussian(gaussians, page, trend_source)
        elif section == "Regression":
            sections.show_regression(regression, data, trend_source)
        else:
            show_text(" ".join(describe_joinpoints(bends)))
            sections.show_joinpoints(bends, data, events, bends_source)
    show_commands(changepoints=changes_source, trend=trend_source, joinpoint=bends_source)
