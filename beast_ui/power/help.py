"""What each control and figure of the Power page means."""

SHOW = "Simulate with your own settings, or see a figure of the paper, from a stored run."
SCENARIO = (
    "How the data are generated. The first eight are the paper's. Pure noise has no dependence, "
    "so it shows each test's rate of false alarms."
)
AGAINST = (
    "**Noise** compares the tests at one sample size. **Rows** shows how many rows a study needs "
    "at one noise level."
)
N = "Rows in each simulated data set. The paper uses 128."
LARGEST_N = "The curves start at 16 rows and double up to this. Large samples take longer."
NOISE = "0 is the clearest pattern and 1 the noisiest. Match the sample to what you expect to see."
SAMPLE_NOISE = "For the sample and the oracle's weights. The curves cover every noise level."
LEVEL = "A test rejects when its p-value is at or below this. The paper uses 0.1."
TESTS = (
    "All see the same data sets. The **oracle** is told the true pattern, so it is a benchmark "
    "and cannot be used on real data. The others are Explore's, with their default settings. "
    "BERET follows our own reading of the method."
)
RUNS = "Data sets per point. Four times as many halve the bands. Raising it keeps the runs so far."
NOISE_STEPS = "Points on each curve, evenly spaced from 0 to 1."
TARGET = "The chance of finding the dependence that the study should have."
SEED = "Fixes every data set and resample, so that the same settings give the same curves."
CANCEL = "Stop, and keep the runs so far."
CONTINUE = "Go on from the last run. The result is the same as without a stop."
DOWNLOAD = "The runs so far: a row per test and point, with its 95% interval and the seed."
DOWNLOAD_STORED = "The stored run behind these curves: a row per test and point."
MEAN_POWER = "The share of data sets in which the test rejects, averaged over the noise levels."
MARGIN = "Half the 95% interval, from the limited number of runs."
ROWS_NEEDED = (
    "The smallest simulated size at which the whole 95% band reaches the target. Power can jump "
    "between sizes, so none is interpolated. More runs narrow the band, and may lower this."
)
POWER_THERE = "The share of the simulated data sets of that size in which the test rejects."
TOO_FEW = "The largest simulated size below it whose whole band falls short of the target."
WEIGHTS = (
    "Each cell is an interaction: a 1 picks that bit of the variable, coarsest first. A test of "
    "this kind adds up the interactions' symmetry statistics with these weights."
)
