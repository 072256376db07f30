"""The simulated members. They trade around the world's prices, through the gateway."""
