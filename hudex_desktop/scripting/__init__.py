"""`hudex run`: scripts of operations and expectations."""
