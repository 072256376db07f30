"""The trading screen: sheets, tickets, blotters and charts."""
