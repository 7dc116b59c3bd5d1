"""What each release stored and offered, which every later release must keep."""
