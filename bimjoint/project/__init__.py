"""The project file: what the model does not say."""
