"""The price ladder of the chosen contract."""
