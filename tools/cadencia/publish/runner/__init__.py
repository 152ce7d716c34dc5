"""Running notebooks, for the commands and the build. No name here is released."""
