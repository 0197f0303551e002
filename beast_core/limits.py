"""What the library accepts. A later release may allow more."""

MAX_BITS = 18  # variables × depth
MIN_ROWS = 8
MIN_CLUSTERS = 8
MIN_TIMES = 20  # rows of a series
MIN_SITES = 30  # rows of a test of places
MAX_VALUES = 20_000_000  # rows × variables; a test of this size takes about 2 GB
MAX_RESAMPLES = 1_000_000
MAX_SUBSAMPLES = 1_000_000
MAX_SCREEN_DEPTH = 4
MAX_SINGLE_PAIRS = 5_000  # in a screen of clusters, series, places or weighted rows
MIN_SIMULATED_ROWS = 16
MAX_SIMULATED_ROWS = 10_000
MAX_CATEGORIES = 50  # values of one unordered column
MAX_OVERVIEW_COLUMNS = 40
MAX_CELLS = 50_000_000  # of a table that is read
MAX_COLUMNS = 100_000
MAX_BYTES = 10**9  # of a file, unpacked
