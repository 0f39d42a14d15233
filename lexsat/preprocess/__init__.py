"""The techniques of `lexsat break`, one to a file. `rounds` puts them in order."""
