"""The tickets on which orders and deals are entered."""
