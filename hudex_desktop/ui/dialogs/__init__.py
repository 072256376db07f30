"""Dialogs other than tickets."""
