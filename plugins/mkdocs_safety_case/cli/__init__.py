"""The `safety-case` command. Each command imports the heavy parts only when it runs."""
