"""What all kinds of problem are made of: records, errors, objectives, soft constraints and dates."""
