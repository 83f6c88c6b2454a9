"""Pictures of an arm: Matplotlib plots, and a view in the browser."""
