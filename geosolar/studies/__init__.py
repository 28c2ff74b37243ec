"""What only the papers need: comparing models, and the radiation balance."""
