"""Each step's controls and pictures. `STEPS` has the keys of the lesson's text file."""
