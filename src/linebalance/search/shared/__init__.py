"""What the searches share: layers of states, and the way back through them."""
