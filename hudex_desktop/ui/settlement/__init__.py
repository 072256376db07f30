"""Settlement prices on the screen: the list, the explanation and the approval."""
