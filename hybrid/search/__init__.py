"""What every method works with: a stage, the archive of plans and proofs, the time budget and the portfolio."""
