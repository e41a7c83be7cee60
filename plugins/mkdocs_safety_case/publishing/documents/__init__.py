"""Files that leave the site: PDF, Markdown, workbook and ReqIF."""
