"""Diagram -> Plan -> Laurent: the native loader and the two sweeps."""
