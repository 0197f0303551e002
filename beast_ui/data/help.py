"""Help texts of the Data page and the uploader."""

UPLOAD = (
    "CSV or other delimited text (also gzipped), Excel, OpenDocument, Parquet, SPSS, Stata, SAS, "
    "R, JSON or ARFF. It stays on the computer that runs this app."
)
PASTE = "Copy the cells in a spreadsheet, with their names, and paste them here."
SHEET = "Which sheet holds the table. Each sheet becomes a table of its own."
REMOVE = "Takes it out of your workspace, with its options and steps. Findings on it stay."
HEADER_ROW = (
    "The row with the columns' names, counted from 1 as your editor or spreadsheet shows it. "
    "Enter 0 if there is none, or clear the field to have it guessed."
)
FIRST_ROW = "The first line of data, numbered as in Lines of the file. Clear it for a guess."
LAST_ROW = "The last line of data, numbered as in Lines of the file. Clear it for a guess."
SKIP_ROWS = "Lines to leave out. Type a number and press Enter, or remove one to bring it back."
DROP = "Leaves it out of the table. Undo it under Dropped rows."
ROLE = "What the line was read as. A doubtful line is kept as data, and a note says why."
SEPARATOR = "The character between the fields of a line."
DECIMAL = "Settles numbers that can be read in two ways, such as 1,234."
DATES = "Settles dates that can be read in two ways, such as 01/02/2024."
ENCODING = "Try another if letters with accents look wrong."
MISSING = (
    "Values that stand for a missing one, such as -999 or “refused”. Type one and press Enter. "
    "NA, empty cells and spreadsheet errors are missing already."
)
KEEP_CODES = (
    "Unmistakable codes, such as -9999 among positive values or “Don't know” beside a scale, are "
    "missing unless you keep them. Those under Missing codes are always missing."
)
AS_TEXT = (
    "Columns whose cells stay as the file has them, such as “007”, “7a”, or “X” among numbers. "
    "Only empty cells and your missing codes are missing there."
)
TRANSPOSE = "For a file with one variable in each row, such as genes by samples."
IDENTIFIERS = (
    "How many columns at the left describe a row rather than measure it. The first gives the "
    "variables' names, and the others are set aside."
)
FIND = "Shows the columns whose names hold this text."
PAGE = "A wide table is shown a few columns at a time."
LABEL = "What the file says that the column holds."
TYPE = "Text with up to 50 values that repeat is a category. Other text can only label rows."
MISSING_COUNT = "A test leaves out the rows where one of its variables is missing."
TIES = "The share of values that occur more than once. Heavy ties weaken a test of ranks."
HISTOGRAM = "Counts from the lowest value to the highest; for text, of the commonest values."
