"""The tables, gauges and charts around the sheet."""
