"""What translating from any modelling language needs: variables by name, global constraints."""
