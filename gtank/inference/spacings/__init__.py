"""One probability model for the spacings of sorted serials. docs/numbering.md describes it."""
