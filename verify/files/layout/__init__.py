"""Finding the tables in grids: headers, segments, panels, pages, and tables that lie sideways."""
