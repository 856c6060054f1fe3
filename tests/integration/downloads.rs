//! Downloads from the LMFDB.
