"""Every state has a price, and the best control is the best bargain at each instant."""
