"""Drawing and saving a chapter's figures."""
