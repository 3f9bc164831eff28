"""What every call goes through, whichever protocol brought it: limits, admission, a worker and the log."""
