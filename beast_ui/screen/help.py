"""What each control and column of Screen means."""

TARGET = "Test only this column against each of the others. Leave it empty to test every pair."
COLUMNS = "Use only these. Leave it empty for all. To leave one out, select all and remove it."
DEPTH = (
    "Each column is cut into 2, 4, 8 or 16 equally full parts. Depth 2 sees trends, U shapes, "
    "rings and crosses. Each further step sees finer patterns, and takes about five times as long."
)
FDR = (
    "Of the pairs that are called significant, the share that may be chance, on average. "
    "Changing it does not run the screen again."
)
SEED = "Fixes the draws from the null, so that a rerun changes nothing."
EXAMPLE = "Thirty measurements of cell nuclei, many of which depend on each other."

CONFOUNDER = "Adds it to “Adjust for”, and screens again."
KEEP = "A row number depends on whatever the table is sorted by, which is rarely a finding."

SHOW = (
    "**Not a trend** keeps the significant pairs in which a test finds both a rise and a fall, as "
    "in a U, a ring, a wave or a change of spread.\n\n"
    "**Missed by Spearman** keeps the pairs that are significant here, but not by Spearman's ρ at "
    "the same false discovery rate: those that a table of correlations would hide."
)
COLOUR = "Colour the small plots by a column, to see whether groups make a pattern."
PATTERNS = "Keep the pairs whose strongest interaction has one of these shapes."
PLOTS = "How many of the best pairs to draw."
DOWNLOAD = "The pairs that pass the filters, with all digits."
OPEN = "Open this pair in Explore, with the same design, depth and interaction."

EXPLAINED = "The share of the response's variation that this column explains alone, as on Drivers."
ROWS = "Rows in which both values are present."
PVALUE = "The chance of evidence this strong if the two columns were independent."
QVALUE = "The lowest false discovery rate at which this pair is significant."
PATTERN = "The shape of the pair's strongest interaction."
INTERACTION = "That interaction: one row of digits for x and one for y, with a 1 for each bit used."
Z = (
    "That interaction's imbalance in standard errors. As the best of many, it only describes. With "
    "ties or an adjustment, Explore's Z for the same pair is computed otherwise, and can differ."
)
SPEARMAN = "Spearman's rank correlation. It sees only trends that keep rising or keep falling."
MISSED = "Significant here, but not by Spearman's ρ at the same false discovery rate."
VALUES = "The category's value that the interaction sets against the others."
