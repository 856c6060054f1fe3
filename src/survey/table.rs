//! The path by which some listings import the items of [`super::listings::listing`].

pub(crate) use super::listings::listing::{Emit, Listing, Table};
