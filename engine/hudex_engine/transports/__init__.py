"""The ways in from the network, one folder each."""
