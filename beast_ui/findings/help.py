"""What the controls of Findings mean."""

KEEP = "Add this result to Findings, with its pictures and settings."
SAVE = "One file with all your tables, their preparation and the findings, to hand on or to keep."
REPORT = (
    "One HTML file with all findings, their methods and a script. It opens offline, and prints."
)
OPEN = "Open it in Explore, with its own preparation and settings."
HOLM = (
    "The p-value, adjusted by Holm's method for every test that was run on this file: each "
    "variable, setting, seed or filter that you tried in Explore counts as one. “≤” marks a "
    "p-value that more resamples could make smaller."
)
QVALUE = "The lowest false discovery rate at which its screen calls this pair significant."
DRAW = "Its p-value is the smallest that its resamples can give. More can show how small it is."
AGAIN = "Run each with its own steps and settings on the latest version, and show both results."
