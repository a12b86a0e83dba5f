"""From a table, a result or plain values to a plan."""
