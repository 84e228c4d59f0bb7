"""Tables in JSON, HTML and wiki text."""
