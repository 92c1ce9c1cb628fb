from incidentlab.analyses.overview.controls import show

show()
