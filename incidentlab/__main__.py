from incidentlab.cli import main

main()
