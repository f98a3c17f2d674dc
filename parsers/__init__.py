"""The parser engine. docs/architecture.md follows one sentence through its folders."""
