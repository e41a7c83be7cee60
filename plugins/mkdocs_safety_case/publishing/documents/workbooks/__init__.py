"""The workbook of registers, and the workbook that recalculates the achieved levels."""
