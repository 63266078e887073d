"""From bytes to grids of cells: text in any encoding, and workbooks."""
