"""Tables, dialogs, plots and the theme. Nothing here knows about trading."""
