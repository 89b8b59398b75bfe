"""The names of the exchange's markets."""

IDEM = "Idem"
# IDEM's name since March 2024.
EURONEXT_DERIVATIVES = "Euronext Derivatives Milan"

# Pieces of patterns over folded text. The words of a cover may have run together.
NEW_NAME = r"euronext ?derivatives ?milano?"
FIRST_WORD = (
    r"(?:euronext|sedex|mta|mtax|mot|extramot|euromot|eurotlx|etf ?plus|mtf|miv|aim|mac|tah|idex|agrex|mercato"
    r"|nuovo mercato)\b"
)
