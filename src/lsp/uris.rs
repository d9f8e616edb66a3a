//! Between the protocol's URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const NOT_IN_A_PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~').remove(b':');

/// No URI has these, but some editors send them as they are.
const NOT_IN_A_URI: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// A buffer that is no file gets a folder of its own, in which no import is found.
pub fn path(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file:") else {
        let folder = utf8_percent_encode(uri, NON_ALPHANUMERIC);
        return PathBuf::from(format!("/{folder}/unsaved.tm"));
    };
    let rest = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    let decoded = percent_decode_str(rest).decode_utf8_lossy();
    let has_drive = cfg!(windows) && decoded.get(2..3) == Some(":");
    PathBuf::from(if has_drive { &decoded[1..] } else { &decoded })
}

pub fn of_path(path: &Path) -> Option<Uri> {
    let path = path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), NOT_IN_A_PATH)).parse().ok()
}

pub fn parse(uri: &str) -> Option<Uri> {
    let encoded = utf8_percent_encode(uri, NOT_IN_A_URI).to_string();
    encoded.parse().ok().or_else(|| of_path(&path(uri)))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_survives_its_uri() {
        let odd = Path::new("/my work/é#1/50% [b]?.tm");
        let uri = of_path(odd).unwrap();
        assert_eq!(uri.as_str(), "file:///my%20work/%C3%A9%231/50%25%20%5Bb%5D%3F.tm");
        assert_eq!(path(uri.as_str()), odd);
        assert_eq!(parse("file:///a/[b].tm").unwrap().as_str(), "file:///a/%5Bb%5D.tm");
        assert_ne!(path("untitled:Untitled-1"), path("untitled:Untitled-2"));
    }
}
