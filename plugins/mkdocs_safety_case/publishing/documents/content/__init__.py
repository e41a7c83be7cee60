"""What the PDF, Word and Markdown outputs share: the HTML tree, tables, outline, pictures and fonts."""
