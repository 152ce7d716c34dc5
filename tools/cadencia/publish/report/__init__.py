"""An HTML page for each kind of answer. No name here is released."""
