from incidentlab.analyses.data.controls import show
from incidentlab.dashboard.page import open_page

open_page("Data")
show()
