"""How often to inspect, from an outage log."""
