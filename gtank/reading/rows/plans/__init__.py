"""What is read from each row: the serial, its series, the tests it must pass, and its other fields."""
