"""The shape of a notice: its cover, language halves, labelled rows and sentences."""
