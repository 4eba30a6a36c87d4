"""A plan to a plotly figure. No database."""
