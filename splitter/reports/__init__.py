"""Files that people take away: CSV, XLSX and PDF."""
