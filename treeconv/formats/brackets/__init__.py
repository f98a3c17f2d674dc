"""Penn brackets and discbracket: `blocks` cuts a file into trees, and `reader` builds them."""
