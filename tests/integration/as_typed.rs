//! Numbers written as the field was typed.
