//! Writes gzip and Zstandard, as a series of frames that each stand alone.

use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};
use serde::{Deserialize, Serialize};

/// A low level, for speed. It decides the stored bytes, so a resumed run must have the same.
const GZIP_LEVEL: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Codec {
    Gzip,
    Zstandard,
}

impl Codec {
    /// The text in a frame. Frames are cut by length alone, so a restart gives the same bytes.
    pub(super) const FRAME: usize = 1 << 20;

    pub(super) fn of_name(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gz" => Some(Self::Gzip),
            "zst" => Some(Self::Zstandard),
            _ => None,
        }
    }

    pub(super) fn frame(self, text: &[u8]) -> io::Result<Vec<u8>> {
        match self {
            Self::Gzip => {
                let mut encoder = GzEncoder::new(Vec::new(), Compression::new(GZIP_LEVEL));
                encoder.write_all(text)?;
                encoder.finish()
            }
            Self::Zstandard => Ok(compress_to_vec(text, CompressionLevel::Fastest)),
        }
    }
}
