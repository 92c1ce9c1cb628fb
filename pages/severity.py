from incidentlab.analyses.severity.controls import show
from incidentlab.dashboard.page import start_page

show(start_page("severity"))
