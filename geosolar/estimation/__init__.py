"""Rs and its interval for rows, gaps and cubes, from an atlas or from given coefficients."""
