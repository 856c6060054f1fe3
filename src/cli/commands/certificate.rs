//! `classnum FIELD --certificate FILE` writes a proof that others can check.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use crate::class_group::Proof;
use crate::cli::Failure;
use crate::cli::store::{PARTIAL, with_suffix};
use crate::cli::write::output::{Output, quoted};
use crate::field::{Field, Options};
use crate::notation::certificate::OPENING;
use crate::runtime::Error;

/// Whether a file may be replaced: it is absent, or empty, or it opens as our certificates do.
fn is_free(path: &Path) -> io::Result<bool> {
    let metadata = match fs::symlink_metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(true),
        outcome => outcome?,
    };
    let mut start = Vec::new();
    if metadata.is_file() {
        File::open(path)?
            .take(OPENING.len() as u64)
            .read_to_end(&mut start)?;
    }
    Ok(metadata.is_file() && (start.is_empty() || start == OPENING.as_bytes()))
}

/// The file appears only when it is whole. No file but an earlier certificate is replaced.
pub(super) fn write(
    fields: &[String],
    path: &Path,
    options: &Options,
    output: &mut Output,
) -> Result<(), Failure> {
    let [text] = fields else {
        return Err(Error::Invalid("--certificate takes one field".into()).into());
    };
    if path == Path::new("-") {
        return Err(
            Error::Invalid("--certificate takes the name of a file, and not -".into()).into(),
        );
    }
    let cannot = |error: io::Error| Failure::System(format!("cannot write {path:?}: {error}"));
    let partial = with_suffix(path, PARTIAL);
    for path in [path, &partial] {
        if !is_free(path).map_err(cannot)? {
            return Err(Error::Invalid(format!(
                "{path:?} exists, and is no certificate as classnum writes one; move it, or choose another name"
            ))
            .into());
        }
    }
    // A folder that cannot be written to should show now, and not after the work.
    File::create(&partial)
        .and_then(|_| fs::remove_file(&partial))
        .map_err(cannot)?;

    let certify = |field: Field| field.certificate(options);
    let certificate = text
        .parse()
        .and_then(certify)
        .map_err(|error| error.about(quoted(text)))?;
    let store = || {
        let mut file = File::create(&partial)?;
        file.write_all(certificate.json().as_bytes())?;
        file.sync_all()?;
        fs::rename(&partial, path)
    };
    store().map_err(cannot)?;
    if certificate.proof() == Proof::Grh {
        output.note("classnum: the certificate rests on GRH, through Bach's bound; --proof proved asks for Minkowski's");
    }
    Ok(())
}
