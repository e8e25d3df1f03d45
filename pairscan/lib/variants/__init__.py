"""What variants do to sites."""
