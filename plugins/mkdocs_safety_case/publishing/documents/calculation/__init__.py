"""A machine's achieved levels as a workbook of live formulas.

This is a second implementation of the method, so no formula or constant is taken from `standards`.
From the assessment come only the structure, the reading of claims, and the results to compare with.
"""
