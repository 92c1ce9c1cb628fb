"""What every page shares: the choice of data, filters, memory, fits and drawing."""
