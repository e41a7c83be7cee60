"""The zip file of a snapshot: its manifests and its signature."""
