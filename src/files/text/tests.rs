//! The same text in each encoding, and bytes that are no text.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, GBK, ISO_2022_JP, KOI8_U, SHIFT_JIS};
use encoding_rs::{WINDOWS_1251, WINDOWS_1252, WINDOWS_1253, WINDOWS_1255};

use crate::files::{InputError, Notes};

fn decode(bytes: &[u8]) -> Result<String, InputError> {
    super::decode(bytes, &mut Notes::new())
}

#[test]
fn every_usual_encoding_gives_the_same_text() {
    let text = "name = \"docétaxel\"\r\n";
    let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let files = [
        text.as_bytes().to_vec(),
        [b"\xef\xbb\xbf", text.as_bytes()].concat(),
        [b"\xff\xfe".as_slice(), &little].concat(),
        [b"\xfe\xff".as_slice(), &big].concat(),
        little,
        big,
        b"name = \"doc\xe9taxel\"\r".to_vec(),
    ];
    for bytes in files {
        assert_eq!(decode(&bytes).unwrap(), "name = \"docétaxel\"\n");
    }
}

#[test]
fn what_is_not_text_says_so() {
    assert!(
        decode(b"PK\x03\x04abc")
            .unwrap_err()
            .to_string()
            .contains("workbook")
    );
    assert!(
        decode(b"abc\0\0\0def")
            .unwrap_err()
            .to_string()
            .contains("not text")
    );
    assert!(decode(b" \n").unwrap_err().to_string().contains("empty"));
}

#[test]
fn western_text_stays_western_however_short() {
    let words = "é µg µg/m² °C ±½ Zoë Größe Müßig AÇÃO ação äöü ÄÖÜß æøå ÅÄÖ éèê þýðing Œuvre \
                 päättää hääyö “é” «été» —–… ‰ † €£¥ ƒ ¿Qué? ¡Ñ! ¯¯¯¯ \
                 ×10³ ¹²³ §§ •\\n \u{a0}à\u{a0}";
    for word in words.split(' ') {
        for text in [
            word.to_owned(),
            format!("name = \"{word}\"\n"),
            format!("0;{word}"),
        ] {
            let (bytes, _, _) = WINDOWS_1252.encode(&text);
            assert_eq!(decode(&bytes).unwrap(), text);
        }
    }
}

#[test]
fn other_scripts_are_read_in_their_own_code_page() {
    for (encoding, name) in [
        (SHIFT_JIS, "シスプラチン"),
        (SHIFT_JIS, "患者"),
        (SHIFT_JIS, "予定表"),
        (SHIFT_JIS, "標準治療"),
        (EUC_JP, "シスプラチンの投与"),
        (ISO_2022_JP, "シスプラチン"),
        (GBK, "顺铂化疗方案"),
        (BIG5, "順鉑化學治療"),
        (EUC_KR, "시스플라틴"),
        (WINDOWS_1251, "Цисплатин"),
        (KOI8_U, "схема лечения"),
        (WINDOWS_1253, "σχήμα θεραπείας"),
        (WINDOWS_1255, "תוכנית טיפול"),
    ] {
        let text = format!("name = \"{name}\"\n");
        let (bytes, _, _) = encoding.encode(&text);
        assert_eq!(decode(&bytes).unwrap(), text, "{}", encoding.name());
    }
}

#[test]
fn a_last_letter_is_not_taken_for_half_a_character() {
    let text = "day,amount,drug\n0,5,Цисплатин";
    let (bytes, _, _) = WINDOWS_1251.encode(text);
    assert_eq!(decode(&bytes).unwrap(), text);
}

#[test]
fn a_broken_character_is_refused_with_its_encoding_and_line() {
    let (bytes, _, _) = SHIFT_JIS.encode("day,amount,drug\r\n0,5,シスプラチン");
    let problem = decode(&bytes[..bytes.len() - 1]).unwrap_err().to_string();
    assert!(
        problem.starts_with("line 2: looks like Shift_JIS text"),
        "{problem}"
    );
}
