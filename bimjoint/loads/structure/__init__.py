"""The structure as an engineer would draw it: which members are the frame, what carries what, and what holds it up."""
