"""Sizes past which input is refused. Each is far above real use; docs/limits.md lists them."""

MB = 1024 * 1024

NOTICE_BYTES = 50 * MB
TOO_LARGE = f"the file is larger than {NOTICE_BYTES // MB} MB, the limit for a notice"
TEXT_CHARACTERS = 2_000_000
# A real adjustment notice has about 6,000 characters.
ADJUSTMENT_CHARACTERS = 200_000
NOTICES_IN_A_FILE = 200
PDF_PAGES = 2_000
OCR_PAGES = 30
PAGE_PIXELS = 40_000_000
HTML_DEPTH = 200
CONTAINER_DEPTH = 10
TOO_DEEP = f"the file is nested more than {CONTAINER_DEPTH} levels deep"
# Over all the containers in one file.
PARTS = 5_000
UNPACKED_BYTES = 200 * MB
CHARACTERS_IN_A_FILE = 20_000_000
MAIL_LINES = 2_000_000
WORD_XML_BYTES = 10 * MB
MATCH_SECONDS = 5.0
FILE_SECONDS = 120.0
WORKER_BYTES = 4096 * MB

UPLOAD_BYTES = 25 * MB

SERIES_BYTES = 1024 * MB
SERIES_COLUMNS = 500
XLSX_UNPACKED_BYTES = 500 * MB
NUMBER_DIGITS = 24
DECIMALS = 12
# A book that is recorded is held in memory, and stored in the archive.
RECORDED_BOOK_BYTES = 250 * MB
