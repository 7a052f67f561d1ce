//! From the bytes of a file to clean text, whichever editor or word processor saved it.

use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::diagnostic::Diagnostic;

/// Reads UTF-8, UTF-16 or Latin-1, and gives text with plain spaces, hyphens and line ends.
pub fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    let text = match bytes {
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        // With no mark, the zero half of an ASCII character gives the byte order away.
        [1..=0x7F, 0, ..] => from_utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7F, ..] => from_utf16(bytes, u16::from_be_bytes),
        _ => Some(from_utf8_or_latin1(bytes)),
    };
    // DOS tools end a file with this character.
    match text.as_deref().map(|text| text.trim_end_matches('\u{1A}')) {
        Some(text) if !text.contains(is_binary) => Ok(normalise(text)),
        _ => Err(Diagnostic::new("this is not a text file").hint("save the source as plain text, in UTF-8")),
    }
}

fn is_binary(character: char) -> bool {
    character.is_ascii_control() && !character.is_whitespace()
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

fn from_utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        // Latin-1 has only control codes in this range, and they must not reach a terminal.
        let latin1 = |&byte| if byte < 0xA0 { char::REPLACEMENT_CHARACTER } else { char::from(byte) };
        text.extend(chunk.invalid().iter().map(latin1));
    }
    text
}

fn normalise(text: &str) -> String {
    let plain = |character| match character {
        '\u{FEFF}' | '\u{200B}' | '\u{2060}' | '\u{AD}' => None,
        '\r' | '\n' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\u{2212}' => Some('-'),
        '\t' => Some('\t'),
        _ if character.is_whitespace() => Some(' '),
        _ if character.is_control() => Some(char::REPLACEMENT_CHARACTER),
        _ => Some(character),
    };
    let text: String = text.replace("\r\n", "\n").chars().filter_map(plain).collect();
    if is_nfc(&text) { text } else { text.nfc().collect() }
}

#[cfg(test)]
mod tests {
    use super::decode;

    const CLEAN: &str = "-- café\ndef f n = n - 1\n";

    #[test]
    fn every_encoding_reads_like_the_clean_file() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        let marked = format!("\u{FEFF}{CLEAN}");
        let files = [
            marked.clone().into_bytes(),
            CLEAN.replace('\n', "\r\n").into_bytes(),
            CLEAN.replace('\n', "\r").into_bytes(),
            CLEAN.replace(' ', "\u{A0}").into_bytes(),
            CLEAN.replace(" - ", " \u{2212} ").into_bytes(),
            CLEAN.replace('é', "e\u{301}").into_bytes(),
            CLEAN.chars().map(|character| character as u8).collect(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(CLEAN, u16::to_le_bytes),
            utf16(CLEAN, u16::to_be_bytes),
        ];
        for file in files {
            assert_eq!(decode(&file).as_deref(), Ok(CLEAN), "{file:?}");
        }
    }

    #[test]
    fn binary_files_are_refused() {
        for file in [&b"\x7FELF\x02\x01\x01\0"[..], b"\x89PNG\r\n\x1A\n\0", b"\xFF\xFEd\0e", b"\0\0\0\0"] {
            assert_eq!(decode(file).unwrap_err().headline, "this is not a text file");
        }
    }
}
