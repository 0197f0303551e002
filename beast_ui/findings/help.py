"""What the controls of Findings mean."""

KEEP = "Add this result to Findings, with its pictures and settings."
SAVE = "One file with the table, its preparation and the findings. Upload it to go on another day."
REPORT = (
    "One HTML file with all findings, their methods and a script. It opens offline, and prints."
)
OPEN = "Open it in Explore, with its own preparation and settings."
HOLM = (
    "The p-value, adjusted by Holm's method for every test that was run on this table: each "
    "variable, setting, seed or filter that you tried in Explore counts as one. “≤” marks a "
    "p-value that more resamples could make smaller."
)
QVALUE = "The lowest false discovery rate at which its screen calls this pair significant."
FORGET = "Remove your table and findings from the server now, as on a computer that others use."
