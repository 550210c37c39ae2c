"""From any table to a scenario: find the header, give each column a role, read the cells, choose the start."""
