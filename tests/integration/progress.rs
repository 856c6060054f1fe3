//! Long work shows progress on a terminal.
