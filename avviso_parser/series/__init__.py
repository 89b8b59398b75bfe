"""Reading and writing tables of series, as Italian and English spreadsheets save them."""
