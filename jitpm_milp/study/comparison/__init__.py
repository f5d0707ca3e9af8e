"""`benchmark`: algorithms x decoders x instances x seeds, and what follows from them."""
