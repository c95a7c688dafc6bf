"""Starting a sheet, and releasing it to students."""
