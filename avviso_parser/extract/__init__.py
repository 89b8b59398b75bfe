"""From text to a notice: normalise, read the cover, part the languages, find the sections, apply the rules, compare."""
