"""How good can it get? Arrays in, bounds out."""
