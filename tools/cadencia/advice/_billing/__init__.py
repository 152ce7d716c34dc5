"""The PV that recorded outages cost."""
