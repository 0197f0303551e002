"""What is already explained: by covariates, by the subject, or by a series' own past."""
