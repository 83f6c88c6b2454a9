"""The `xarm6` command: one module a subcommand."""
