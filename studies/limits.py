"""The largest inputs that the product takes. Past them it refuses at once."""

MAX_FILE_BYTES = 200_000_000
MAX_STUDY_BYTES = 5_000_000
MAX_ROWS = 3_000_000
MAX_CELLS = 30_000_000
MAX_COLUMNS = 2_000
MAX_CRITERIA = 200
MAX_EVALUATIONS = 5_000_000
