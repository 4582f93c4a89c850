"""The shop's constraint programs and LPs."""
