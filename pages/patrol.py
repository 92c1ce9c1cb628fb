from incidentlab.analyses.patrol.controls import show
from incidentlab.analyses.plan.controls import show as show_plan
from incidentlab.dashboard.page import start_page

show(start_page("patrol"), show_plan)
