"""Records to results. Each figure keeps its inputs, formula and clause."""
