"""A house on this machine: the embedded server and the services' processes."""
