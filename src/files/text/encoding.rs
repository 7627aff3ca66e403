//! Which encoding a file is in.
//!
//! Unicode shows itself. Anything else is Windows-1252 unless it looks wrong as that, and only
//! then is the detector asked: from one or two accents it can guess nearly any code page.

use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_2022_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs::{ISO_8859_2, ISO_8859_4, ISO_8859_13};
use encoding_rs::{WINDOWS_1250, WINDOWS_1254, WINDOWS_1257, WINDOWS_1258};

/// Ample for the detector, which would take seconds over a large file.
const SAMPLE_BYTES: usize = 1 << 16;

pub fn of(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if is_iso_2022_jp(bytes) => ISO_2022_JP,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => code_page_of(bytes),
    }
}

/// This one is all ASCII, and so valid UTF-8. An escape sequence starts its Japanese parts.
fn is_iso_2022_jp(bytes: &[u8]) -> bool {
    if !bytes.contains(&0x1b) || !bytes.windows(3).any(|three| three == b"\x1b$B") {
        return false;
    }
    is_valid(bytes, ISO_2022_JP)
}

fn code_page_of(bytes: &[u8]) -> &'static Encoding {
    let sample = sample(bytes);
    let (as_western, _) = WINDOWS_1252.decode_without_bom_handling(&sample);
    if !looks_garbled(&as_western) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    // Asked before the end is known, so that a file cut within a character keeps its name.
    let early_guess = detector.guess(None, Utf8Detection::Deny);
    if early_guess == SHIFT_JIS && has_marks_of_shift_jis(&as_western) {
        return SHIFT_JIS;
    }
    // A word is scored in full only once something follows it.
    detector.feed(b"\n", true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    if !is_latin(guess) {
        return guess;
    }
    // A few kanji are too little for the detector.
    if has_marks_of_shift_jis(&as_western) && is_valid(&sample, SHIFT_JIS) {
        return SHIFT_JIS;
    }
    WINDOWS_1252
}

/// These differ from each other in a few accented letters, too few to tell them by.
fn is_latin(encoding: &'static Encoding) -> bool {
    let windows = [
        WINDOWS_1250,
        WINDOWS_1252,
        WINDOWS_1254,
        WINDOWS_1257,
        WINDOWS_1258,
    ];
    let iso = [ISO_8859_2, ISO_8859_4, ISO_8859_13];
    windows.contains(&encoding) || iso.contains(&encoding)
}

fn is_valid(bytes: &[u8], encoding: &'static Encoding) -> bool {
    encoding
        .decode_without_bom_handling_and_without_replacement(bytes)
        .is_some()
}

/// The first words that are not all ASCII.
fn sample(bytes: &[u8]) -> Vec<u8> {
    let mut sample = Vec::new();
    // Spaces, quotes, commas and line ends come before `0`, and are never part of a character.
    for word in bytes.split_inclusive(|&byte| byte < b'0') {
        if !word.is_ascii() {
            sample.extend_from_slice(word);
        }
        if sample.len() >= SAMPLE_BYTES {
            break;
        }
    }
    sample
}

/// Whether text that was read as Windows-1252 has what Western writing hardly ever has.
fn looks_garbled(text: &str) -> bool {
    // Bytes to which Windows-1252 gives no character.
    let has_gaps = text.contains(|c: char| c.is_control() && !c.is_ascii());
    let has_foreign_word = text.split(|c: char| c.is_ascii()).any(is_foreign_word);
    has_gaps || has_foreign_word || has_marks_of_shift_jis(text)
}

/// Half of a Shift-JIS character is often ASCII, so its words make no long runs.
fn has_marks_of_shift_jis(text: &str) -> bool {
    // Each kana starts with one of these.
    if text.matches(['ƒ', '‚']).count() >= 2 {
        return true;
    }
    // 表, 予 and 能 end in a backslash, which in Western text would start an escape such as `\n`.
    let ends_escape = |c: char| c.is_ascii_alphabetic() || c == '\\';
    let is_no_escape = |after: &str| !after.starts_with(ends_escape);
    ["•\\", "—\\", "”\\"]
        .iter()
        .any(|mark| text.split(mark).skip(1).any(is_no_escape))
}

/// `run` has no ASCII. Western accents come in ones and twos among plain letters, or at least from
/// one alphabet, while a word in another script is one long and mixed run.
fn is_foreign_word(run: &str) -> bool {
    const PUNCTUATION: &str = "\u{a0}‘’“”„«»–—…•";
    const ALPHABETS: &str = "äöüß åäöæø àâçéèêëìòùœ áéíóúüñãõç¿¡ áðéíóúýþæö °±×·µ¹²³¼½¾§©®™€£¥";
    let lower = run.to_lowercase();
    let distinct: BTreeSet<char> = lower
        .chars()
        .filter(|&c| !PUNCTUATION.contains(c))
        .collect();
    let is_within = |alphabet: &str| distinct.iter().all(|&c| alphabet.contains(c));
    distinct.len() >= 3 && !ALPHABETS.split(' ').any(is_within)
}
