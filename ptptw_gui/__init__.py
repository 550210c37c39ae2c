"""The ptptw window."""
