"""Reads QPLIB files."""
