from incidentlab.analyses.hotspots.controls import show
from incidentlab.dashboard.page import start_page

show(start_page("hotspots"))
