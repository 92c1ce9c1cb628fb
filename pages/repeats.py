from incidentlab.analyses.repeats.controls import show
from incidentlab.dashboard.page import start_page

show(start_page("repeats"))
