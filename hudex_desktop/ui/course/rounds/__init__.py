"""The screens of class scenarios."""
