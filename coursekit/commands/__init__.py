"""The subcommands of `coursekit`, one a file. Each imports what it needs, so that `--help` is quick."""
