from incidentlab.analyses.forecast.controls import show
from incidentlab.analyses.plan.controls import show as show_plan
from incidentlab.dashboard.page import start_page

show(start_page("forecast"), show_plan)
