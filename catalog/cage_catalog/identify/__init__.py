"""Say which cage a file holds, whether it lists building blocks or atoms."""
