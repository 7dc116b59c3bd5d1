"""The compiled byte loops. Everything here is private; docs/architecture.md is the map."""
