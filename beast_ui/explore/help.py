"""What each control and figure of Explore means."""

from beast_ui.explore.methods import METHODS
from beast_ui.explore.questions import QUESTIONS


def _learn(lesson: str, step: str) -> str:
    return f" [See it in Learn](learn?lesson={lesson}&step={step})"


QUESTION = " ".join(f"**{question.title}**: {question.asks}" for question in QUESTIONS.values())
CATEGORY = (
    "Tick it if the values only name groups, such as diets 1 to 4: each is then compared with the "
    "rest. Otherwise they are ranked from low to high."
)
UNUSABLE = "A column can be tested if it holds numbers, dates, or up to 50 values that repeat."
DISTRIBUTION = (
    "A continuous distribution. Several variables are tested for following it independently of "
    "each other, or for being jointly normal if a normal distribution is estimated."
)
CENTRE = (
    "Fix it before you look. A centre taken from these rows, such as their mean, voids the p-value."
)
PARAMETER = (
    "State it from theory or from other data. To take it from these rows, tick “Estimate its "
    "parameters”, so that the p-value allows for that. `loc` shifts and `scale` stretches."
)
TEST = " ".join(f"**{method.title}** {method.does}" for method in METHODS.values())
DEPTH = (
    "Each variable is cut into 2, 4, 8, … equally full parts. A greater depth sees finer "
    "patterns and needs more rows. The paper uses 3."
) + _learn("bits", "number")
THRESHOLD = (
    "Interactions with |S|/n below λ get no weight. A small λ pools many weak patterns, and a "
    "large one trusts only the strongest. Surviving λ is not significance."
) + _learn("beast", "threshold")
RESET_THRESHOLD = "Back to the paper's λ, which follows the rows, the variables and the depth."
ADJUST = (
    "Is it just age? Dependence that comes through these columns, in any shape, does not count. "
    "With categories alone the test is exact, within their groups. With numbers it is approximate."
)
ROWS_ARE = (
    "**Independent**: each row is another subject. **Repeated within**: a subject, a family or a "
    "site has several rows, and the test is made both within and between subjects. If they share "
    "times, such as years, name that column too: this makes a panel, and removes what all have in "
    "common at each time. **A series**: one row per time, tested on what the time and its own past "
    "do not explain. **Places**: rows on a map, where neighbours are alike. What the table makes "
    "plain is chosen for you."
)
WEIGHTS = (
    "Survey weights: how many of the population each row stands for. The verdict and the shares "
    "are then about that population. A single series, places and a test of fit take none."
)
SEASON = (
    "Steps after which a season comes round, such as 12 for months or 7 for days. Left empty, the "
    "test looks for a season itself."
)
LAGS = (
    "Also look this many rows before and after, in case one variable follows the other. The "
    "p-value allows for the search, so many lags need a long series."
)
FITTED = (
    "Fit the distribution to these rows, with a p-value that allows for it. Untick it to state the "
    "parameters yourself."
)
COLOUR = (
    "Colours the points. It does not change the test. A point that is a subject or a period takes "
    "its rows' mean, or their most frequent value."
)
LEVEL = "A p-value at or below this counts as evidence."
N_RESAMPLES = "Draws from the null distribution. With 999, the smallest possible p-value is 0.001."
SEED = "Fixes the subsamples, the resamples and the order of ties, so that a rerun changes nothing."
SUBSAMPLING = (
    "**Random** is the paper's form. **Smoothed** takes the expected value over subsamples, which "
    "is faster on long tables and keeps tied rows together. **Auto** is random up to 2,000 rows "
    "without heavy ties, if they are independent and no numbers are adjusted for."
)
NULL = (
    "**Resample** draws from the null itself. **Gaussian** is its limit for long tables, and much "
    "faster. **Auto** is Gaussian from 5,000 rows, where that is safe."
)
N_SUBSAMPLES = "How many subsamples the random form averages."
SUBSAMPLE_SIZE = (
    "Rows per subsample. Smaller ones blur the cuts more. Empty means about 3n/16, or n/12 with "
    "covariates, clusters or a series."
)

INTERACTION = (
    "The code of a pattern: one row of digits per variable, with a 1 for each bit that it uses. "
    "The first digit halves the variable, the second quarters it, and so on. A category has v and "
    "the number of the value that it sets against the rest."
)
S = "Rows in the unshaded regions minus rows in the shaded ones."
Z = (
    "S in standard errors from what chance predicts. It only describes: the best of many patterns "
    "has a large Z by chance too."
)
LEARN_PATTERN = "learn?lesson=interactions&step=pattern"
LEARN_Z = "learn?lesson=interactions&step=shuffle"
LEARN_STATISTIC = "learn?lesson=beast&step=permute"
DIFFERENCES = "This only describes. You chose the rows by eye, so nothing here is a test."
SAVE_SELECTION = (
    "Adds a column of yes and no, as a step. It can then be filtered by or adjusted for."
)
GROUPS = (
    "Under Original units each group has its own cuts, and so its own panel. "
    "By default the largest are drawn."
)

COLUMNS = {
    "interaction": INTERACTION,
    "values": "The value that it sets against the rest of its category.",
    "pattern": "Where its rows gather.",
    "S": S,
    "expected": "The S that the hypothesis predicts, given each side's own balance.",
    "Z": "S in standard errors from what chance predicts.",
    "effect": "S beyond what chance predicts, as a share of the rows: from −1 to 1.",
    "adjusted_pvalue": "Allows for looking at every interaction. Only this shows significance.",
    "term": "Its part of the BEAST statistic. The largest is the one selected.",
    "votes": "The share of subsamples in which it is the strongest.",
}
VALUE = "The value to set against the rest."
BITS = "Bit 1 cuts the variable into halves, bit 2 into quarters, and so on."
N_COMBINED = "Interactions enter in order of |Z|. Those past the significant ones may be noise."
PLOT = "The plot to save, in colours for a white page."
REPORT = "Verdict, plots, tables, notes, settings and a methods paragraph. It holds the rows drawn."
INTERACTIONS_CSV = "Every tested interaction. An apostrophe keeps labels as text in a spreadsheet."
ROWS_CSV = (
    "Every row used, with its ranks, its bits and its sign under the interaction on show. Where "
    "means of subjects or of periods were tested, each mean stands beside one of its rows."
)
