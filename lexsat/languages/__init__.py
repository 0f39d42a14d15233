"""Other modelling languages, translated to models, and ordering constraints written in them."""
