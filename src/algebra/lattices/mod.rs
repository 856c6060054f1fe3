//! Lattice reduction (LLL), and the `enumeration` of short vectors.
//!
//! There are two routines for LLL on purpose. `wide` is the general one, for big integers in any dimension. `small` is a kernel
//! on arrays of doubles, for the hot loop of the general method. They round differently and have different Lovász
//! constants, and the bases that they give decide which generators and units are printed, so neither can stand in for
//! the other. A test in `wide` checks that they give the same lattice, and first vectors of like length.
//! `sublattice` is for the one case in which doubles can carry the Gram–Schmidt data from step to step.

pub(crate) mod enumeration;
pub(crate) mod small;
pub(crate) mod sublattice;
pub(crate) mod wide;
