"""One description of a chart, drawn by Plotly on pages and by matplotlib in files."""
