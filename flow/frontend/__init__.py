"""The steps that need no layout tool: generation, and simulation against the model."""
