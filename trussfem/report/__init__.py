"""Tables and document blocks to the terminal, files and pictures."""
