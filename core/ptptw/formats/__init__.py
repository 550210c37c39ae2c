"""Files in and out. `readers` and `writers` each hold one module a format and one table that lists them."""
