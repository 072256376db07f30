"""Tasks done on the real trading screen, and marked from what the exchange answers."""
