"""Tables in CSV files and workbooks as records, under the headings and in the words of their authors."""
