"""Other tools' files, and the assumptions that fill their gaps."""
