from incidentlab.analyses.brief.controls import show
from incidentlab.dashboard.page import start_page

show(start_page("brief"))
