//! From the bytes of a file to clean text, whichever editor or word processor saved it.

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::diagnostic::{Diagnostic, sets_direction};

/// The dashes, quotes and dots that a word processor saves, where Latin-1 has control codes.
const WINDOWS_SIGNS: [(u8, char); 8] =
    [(0x85, '…'), (0x91, '‘'), (0x92, '’'), (0x93, '“'), (0x94, '”'), (0x95, '•'), (0x96, '–'), (0x97, '—')];
const FENCE: &str = "```";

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
        Some(text) if !text.contains(is_binary) => Ok(unfenced(normalise(text))),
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
        let latin1 = |&byte| WINDOWS_SIGNS.iter().find(|sign| sign.0 == byte).map_or(char::from(byte), |sign| sign.1);
        text.extend(chunk.invalid().iter().map(latin1));
    }
    text
}

/// What was copied from Markdown with its fences. The lines keep their numbers.
fn unfenced(text: String) -> String {
    let inside = || {
        let (before, rest) = text.split_once(FENCE).filter(|(before, _)| before.trim().is_empty())?;
        let rest = rest.trim_start_matches(|letter: char| letter.is_ascii_alphanumeric() || letter == ' ');
        Some(format!("{before}{}", rest.trim_end().strip_suffix(FENCE).filter(|rest| rest.starts_with('\n'))?))
    };
    inside().unwrap_or(text)
}

/// Composes accents, makes spaces and line ends plain, and leaves nothing that is invisible or steers a terminal.
pub fn normalise(text: &str) -> String {
    let plain = |character| match character {
        '\u{FEFF}' | '\u{200B}'..='\u{200D}' | '\u{2060}' | '\u{AD}' => None,
        _ if sets_direction(character) => None,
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

/// Likewise for text that belongs on one line, such as the value of an option.
pub fn plain_line(text: &str) -> String {
    normalise(text).replace(['\n', '\t'], " ")
}

/// How deep brackets and written types may nest.
pub const MAX_NESTING: usize = 256;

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
    fn what_pasting_adds_is_dropped() {
        assert_eq!(decode("```yaml \r\na\u{200E} = \u{202E}1\r\n```\r\n".as_bytes()).unwrap(), "\na = 1\n");
        assert_eq!(decode(b"```T = 1```").unwrap(), "```T = 1```");
        assert_eq!(decode(b"T(n \x96 1) + \x85 \x9B").unwrap(), "T(n – 1) + … \u{FFFD}");
    }

    #[test]
    fn binary_files_are_refused() {
        for file in [&b"\x7FELF\x02\x01\x01\0"[..], b"\x89PNG\r\n\x1A\n\0", b"\xFF\xFEd\0e", b"\0\0\0\0"] {
            assert_eq!(decode(file).unwrap_err().headline, "this is not a text file");
        }
    }
}
