"""Numbers, dates and hours as every analysis writes them."""
