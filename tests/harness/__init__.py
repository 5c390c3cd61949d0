"""Real programs around the gateway, all on loopback: what the end-to-end tests are made of."""
