"""The characteristic loads on the members: decks, slabs, walls, and those of the project file."""
