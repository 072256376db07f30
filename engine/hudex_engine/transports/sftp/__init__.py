"""Reports and position uploads over SFTP."""
