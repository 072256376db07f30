"""The member's page and the operator's inbox."""
