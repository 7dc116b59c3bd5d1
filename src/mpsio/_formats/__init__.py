"""The table of formats, the readers' and the writer's front doors, and one folder for each format."""
