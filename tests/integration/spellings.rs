//! Spellings of fields, and what is refused.
