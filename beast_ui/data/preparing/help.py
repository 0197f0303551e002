"""Help texts of the steps."""

PREPARE = (
    "Adds a step. Every page uses the table after the steps, and the report and the Python code "
    "repeat them. Your file is not changed."
)
SAVE = "Every page then uses the table with this step."
CANCEL = "Closes the form, and changes nothing."
CHANGE = "Opens this step's form again."
REMOVE = "Undoes this step, and keeps the others."
SUGGESTED_COUNTS = (
    "This table looks like counts. Tests take each row as one case, so they cannot see a "
    "dependence in counts. This step repeats each row by its count, and you can remove it again."
)
SUGGESTED_MERGE = (
    "These values differ only in case, spacing or punctuation, but count as different categories. "
    "This step keeps the commonest spelling, and you can remove it again."
)
SUGGESTED_SPLIT = (
    "Each answer lists several options, so every combination counts as a category of its own. "
    "This step makes a yes/no column of each option, and you can remove it again."
)
DOWNLOAD = "All rows and columns, after the steps, as CSV."
FILTER = "To filter by several columns, add a step for each. A row must pass them all."
MODE = "Whether the rows that match stay or go. A missing value never matches."
VALUES = "Rows match if they have one of these values."
TEXT = "Rows match if they hold this text, in any letter case."
RANGE = (
    "Rows match if they lie in the range, ends included. One end may stay empty. Durations are in "
    "seconds."
)
ROLE_COLUMN = "The column that was taken for something that it is not."
ROLE = (
    "Numbers and ordered values are ranked, and categories are compared as groups. A time can "
    "order a series. An identifier names rows or subjects, and is not tested."
)
LEVELS = "Pick every value, from the lowest to the highest."
MERGE_COLUMN = "A column of words or categories."
GROUP = "These become one value, named as the first that you pick."
COUNTS = (
    "The column that says how many cases each row stands for. In a cross table, pick every column "
    "of counts."
)
COUNTS_NAME = "The name of a new column, which says from which column of counts a row came."
DROP = "Columns that say nothing about a case, such as totals and percentages."
STACK = "Columns that measure the same thing, such as before and after. Each cell becomes a row."
SUBJECT = "Tests take the new rows as repeated within it. Usually each old row is one subject."
STACK_NAME = "The name of a new column, such as “when”, which says from which column a row came."
STACK_VALUE = "The name of the new column that holds the values, such as “score”."
SPLIT = "A column of answers that list several options, such as “Bus;Bike”."
SEPARATOR = "What stands between two options."
EMPTY_IS_NO = "Whether an empty answer says that no option applies. If not, it is missing."
FORMULA = "How the new column follows from the others."
NAME = "The new column's name. Leave it empty for one that says how it was made."
NUMBER = "A column of numbers. If yours is not in the list, first give it the role of a number."
BASE = "Changes the unit. No logarithm changes the ranks, so it mainly helps plots and models."
PLUS_ONE = "Values of 0 or less have no logarithm, and become missing. Adding 1 keeps the zeros."
BY = "Where this column is 0, the ratio is missing."
DIFFERENCE = "Two columns of numbers, or two of dates, whose difference is in days."
ITEMS = "Columns of numbers, or ordered answers on one scale, which are scored 1, 2, 3 and so on."
REVERSE = "Items that are worded the other way round. On a scale from 1 to 5, a 2 then counts as 4."
FEWEST = "A row with at least this many items gets the mean of those. Other rows get no mean."
BINS = "Bins with about equal numbers of rows. Tied values share a bin."
CUTS = "Type a number, such as 18.5, and press Enter. A value at a cut goes to the bin above."
RESPONSE = "What the model predicts. To check the model, take the residuals as Screen's target."
PREDICTORS = "Numbers and dates enter as straight lines, and categories with a mean for each value."
