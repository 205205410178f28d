"""pandapower networks. `reader.py` puts the rest together."""
