"""What moves the futures: the news, and the day-ahead prices that settle them."""
