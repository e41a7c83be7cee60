"""Results to pages, diagrams, PDF, workbook and ReqIF. Nothing is calculated here."""
