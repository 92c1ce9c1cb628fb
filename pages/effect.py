from incidentlab.analyses.effect.controls import choose_figures, show
from incidentlab.dashboard.page import start_page

show(start_page("effect", choose_figures))
