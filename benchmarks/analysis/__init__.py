"""What a campaign shows: its tables, statistics and figures."""
