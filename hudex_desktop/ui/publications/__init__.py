"""What HUDEX publishes for everyone: its calendar, its products and the day's results."""
