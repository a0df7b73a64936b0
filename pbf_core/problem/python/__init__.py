"""Problems given as Python functions: traced into a graph, or else differentiated by autograd."""
