//! Fitting text into so many columns.

use std::borrow::Cow;

use textwrap::{Options, WordSeparator, WordSplitter, WrapAlgorithm};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// `text`, cut to `width` columns and ending in `…` if it is longer.
pub fn ellipsis(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    if width == 0 {
        return String::new();
    }
    let mut cut = String::new();
    let mut used = 0;
    for letter in text.chars() {
        used += letter.width().unwrap_or(0);
        // The last column is the ellipsis's.
        if used >= width {
            break;
        }
        cut.push(letter);
    }
    cut.push('…');
    cut
}

/// Breaks `text` at spaces into lines of at most `width` columns. Empty text has no lines.
///
/// A word longer than a line, such as a path, is broken rather than cut.
pub fn wrap(text: &str, width: u16) -> Vec<String> {
    let text = text.trim_start_matches(' ');
    if text.is_empty() {
        return Vec::new();
    }
    // Names and numbers have hyphens, at which they must not be split.
    let options = Options::new(usize::from(width.max(1)))
        .word_separator(WordSeparator::AsciiSpace)
        .word_splitter(WordSplitter::NoHyphenation)
        .wrap_algorithm(WrapAlgorithm::FirstFit);
    let lines = textwrap::wrap(text, options);
    lines.into_iter().map(Cow::into_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_spaces_and_within_long_words() {
        assert_eq!(
            wrap("by TA-MOSSA to 1e-5", 9),
            ["by", "TA-MOSSA", "to 1e-5"]
        );
        assert_eq!(wrap("in a/long/path b", 5), ["in", "a/lon", "g/pat", "h b"]);
        assert_eq!(wrap("語語語", 4), ["語語", "語"]);
        assert!(wrap("", 5).is_empty());
    }
}
