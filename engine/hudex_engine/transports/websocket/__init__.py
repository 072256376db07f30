"""The product's own protocol, over TLS WebSockets."""
