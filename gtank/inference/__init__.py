"""From serials to estimates of N."""
