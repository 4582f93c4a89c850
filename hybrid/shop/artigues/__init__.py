"""The methods of Artigues et al., as the paper has them."""
