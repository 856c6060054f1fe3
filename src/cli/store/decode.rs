//! Reads a stream that may be compressed, by us or by any other program.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::GzDecoder;
use ruzstd::decoding::{FrameDecoder, StreamingDecoder};

/// Large enough that system calls cost little, and within the second-level cache.
const BUFFER: usize = 1 << 17;

/// The bytes that are ready, which are none only at the end. A signal does not end the wait for them.
fn ready(source: &mut impl BufRead) -> io::Result<&[u8]> {
    loop {
        match source.fill_buf() {
            Ok([]) => return Ok(&[]),
            Ok(_) => break,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    source.fill_buf()
}

/// Gzip members, one after another. The decoder is absent after the last.
struct Members<R: BufRead>(Option<GzDecoder<R>>);

impl<R: BufRead> Members<R> {
    /// Passes over the zeros with which tapes and block devices pad a file.
    fn start(mut source: R) -> io::Result<Self> {
        loop {
            let bytes = ready(&mut source)?;
            if bytes.is_empty() {
                return Ok(Self(None));
            }
            let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
            if zeros == 0 {
                return Ok(Self(Some(GzDecoder::new(source))));
            }
            source.consume(zeros);
        }
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.0 {
            let length = decoder.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            if let Some(decoder) = self.0.take() {
                *self = Self::start(decoder.into_inner())?;
            }
        }
        Ok(0)
    }
}

/// Passes over a Zstandard frame that holds no text: four bytes of magic, four of length, and the content.
fn skip_frame(source: &mut impl Read) -> io::Result<()> {
    let is_cut = || io::Error::other("it ends in the middle of a skippable Zstandard frame");
    let mut header = Vec::new();
    source.by_ref().take(8).read_to_end(&mut header)?;
    let length: [u8; 4] = header
        .get(4..)
        .and_then(|bytes| bytes.try_into().ok())
        .ok_or_else(is_cut)?;
    if Kind::of(&header[..4]) != Some(Kind::Zstandard) {
        return Err(io::Error::other(
            "something else follows the Zstandard frames",
        ));
    }
    let length = u64::from(u32::from_le_bytes(length));
    let skipped = io::copy(&mut source.take(length), &mut io::sink())?;
    if skipped < length {
        Err(is_cut())
    } else {
        Ok(())
    }
}

/// Zstandard frames, one after another. The decoder is absent after the last.
struct Frames<R: BufRead>(Option<StreamingDecoder<R, FrameDecoder>>);

impl<R: BufRead> Frames<R> {
    fn start(mut source: R) -> io::Result<Self> {
        loop {
            match ready(&mut source)? {
                [] => return Ok(Self(None)),
                // The magic numbers of skippable frames begin with these bytes.
                [0x50..=0x5f, ..] => skip_frame(&mut source)?,
                _ => {
                    let decoder = StreamingDecoder::new(source).map_err(io::Error::other)?;
                    return Ok(Self(Some(decoder)));
                }
            }
        }
    }
}

impl<R: BufRead> Read for Frames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.0 {
            let length = decoder.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            if let Some((source, frame)) = self.0.take().map(StreamingDecoder::into_parts) {
                let stored = frame.get_checksum_from_data();
                if stored.is_some() && stored != frame.get_calculated_checksum() {
                    return Err(io::Error::other("a compressed frame fails its checksum"));
                }
                *self = Self::start(source)?;
            }
        }
        Ok(0)
    }
}

#[derive(PartialEq, Eq)]
enum Kind {
    Plain,
    Gzip,
    Zstandard,
}

impl Kind {
    /// What a stream with this start is by its magic number, or nothing if the next byte must decide.
    fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b] => Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd] | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => Some(Self::Zstandard),
            [] | [0x1f] | [0x28] | [0x28, 0xb5] | [0x28, 0xb5, 0x2f] => None,
            [0x50..=0x5f] | [0x50..=0x5f, 0x2a] | [0x50..=0x5f, 0x2a, 0x4d] => None,
            _ => Some(Self::Plain),
        }
    }
}

/// The text of a stream, which its first bytes may show to be compressed.
pub(crate) fn decoded(source: impl Read + Send + 'static) -> io::Result<Box<dyn BufRead + Send>> {
    let mut source = BufReader::with_capacity(BUFFER, source);
    // A pipe may give one byte at a time. No more is awaited than decides, as its writer may be waiting for an answer.
    let mut start = Vec::new();
    while Kind::of(&start).is_none() {
        let Some(&byte) = ready(&mut source)?.first() else {
            return Ok(Box::new(Cursor::new(start)));
        };
        start.push(byte);
        source.consume(1);
    }
    let kind = Kind::of(&start);
    // The rest of this read stays with the first bytes, so that a byte-order mark or a line arrives whole.
    let buffered = source.buffer().len();
    start.extend_from_slice(source.buffer());
    source.consume(buffered);
    let source = Cursor::new(start).chain(source);
    Ok(match kind {
        Some(Kind::Gzip) => Box::new(BufReader::with_capacity(BUFFER, Members::start(source)?)),
        Some(Kind::Zstandard) => Box::new(BufReader::with_capacity(BUFFER, Frames::start(source)?)),
        _ => Box::new(source),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::store::codec::Codec;

    const TEXT: &[u8] = b"Q(sqrt(-23))\n";
    const SKIPPABLE: &[u8] = b"\x5e\x2a\x4d\x18\x03\0\0\0abc";

    /// A pipe that gives at most so many bytes in a read.
    struct Trickle(Cursor<Vec<u8>>, usize);

    impl Read for Trickle {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let length = buffer.len().min(self.1);
            self.0.read(&mut buffer[..length])
        }
    }

    fn read(parts: &[&[u8]], step: usize) -> io::Result<Vec<u8>> {
        let mut text = Vec::new();
        decoded(Trickle(Cursor::new(parts.concat()), step))?.read_to_end(&mut text)?;
        Ok(text)
    }

    #[test]
    fn padding_and_skippable_frames_are_passed_over_however_short_the_reads() {
        let gzip = Codec::Gzip.frame(TEXT).unwrap();
        let zstandard = Codec::Zstandard.frame(TEXT).unwrap();
        let streams: [&[&[u8]]; 5] = [
            &[TEXT, TEXT],
            &[&gzip, &gzip],
            &[&gzip, &[0; 3], &gzip, &[0; 512]],
            &[&zstandard, &zstandard],
            &[
                SKIPPABLE, &zstandard, SKIPPABLE, SKIPPABLE, &zstandard, SKIPPABLE,
            ],
        ];
        for step in [1, 2, 3, 5, BUFFER] {
            for parts in streams {
                assert_eq!(read(parts, step).unwrap(), TEXT.repeat(2));
            }
            for short in [&b""[..], b"Q", b"Q*M", b"("] {
                assert_eq!(read(&[short], step).unwrap(), short);
            }
        }
    }

    #[test]
    fn a_cut_stream_or_one_with_other_bytes_after_it_is_an_error() {
        let gzip = Codec::Gzip.frame(TEXT).unwrap();
        let zstandard = Codec::Zstandard.frame(TEXT).unwrap();
        assert!(read(&[&gzip, &[0; 9], TEXT], BUFFER).is_err());
        assert!(read(&[&zstandard, TEXT], BUFFER).is_err());
        for length in 1..SKIPPABLE.len() {
            assert!(
                read(&[&zstandard, &SKIPPABLE[..length]], BUFFER).is_err(),
                "{length}"
            );
        }
        for length in 1..gzip.len() {
            assert!(read(&[&gzip, &gzip[..length]], BUFFER).is_err(), "{length}");
        }
    }
}
