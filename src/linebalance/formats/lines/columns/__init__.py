"""What the columns of a task table hold, and what is left over."""
