"""Getting scenarios and tours in and out of the window: files, autosave, exports and the clipboard."""
