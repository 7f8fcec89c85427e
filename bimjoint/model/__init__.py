"""The plain data that passes between the stages. Lengths are in mm, and project z points up."""
