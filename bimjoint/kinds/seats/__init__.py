"""What housings and tenons share: an end on a seat inside its host."""
