"""Problems given as Python functions and differentiated by autograd."""
