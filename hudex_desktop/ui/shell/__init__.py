"""The window, its menus and its docks. Features register here, and it imports none of them."""
