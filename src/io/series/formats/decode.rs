//! Bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::io::series::error::quoted;

const ASK: &str = "set `encoding`, such as \"gbk\" or \"windows-1252\", or save it as UTF-8";

const CHINESE_WORDS: &str = "时间 日期 时刻 小时 负荷 功率 风电 风速 光伏 温度 电价 电量 出力 机组 名称 \
    供热 热网 热力 管道 节点 电厂 锅炉 数据 预测 实际";

/// The text, and what to say if its encoding is in doubt. Numbers read the same in any code page.
///
/// A byte-order mark holds over `label`, since it is the file's own word.
pub(super) fn decode<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
) -> Result<(Cow<'a, str>, Option<String>), String> {
    let named = label.map(|label| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| format!("unknown encoding {}; {ASK}", quoted(label)))
    });
    let ((encoding, is_sure), body) = match (Encoding::for_bom(bytes), named.transpose()?) {
        (Some((encoding, mark_length)), _) => ((encoding, true), &bytes[mark_length..]),
        (None, Some(encoding)) => ((encoding, true), bytes),
        (None, None) => (detect(bytes), bytes),
    };
    let (text, is_damaged) = encoding.decode_without_bom_handling(body);
    let line_of = |c: char| text.split(c).next().unwrap_or("").split('\n').count();
    if text.contains('\0') {
        let line = line_of('\0');
        return Err(format!("is not text, a workbook or Parquet: row {line} holds binary data"));
    }
    if is_damaged {
        let (line, name) = (line_of(char::REPLACEMENT_CHARACTER), encoding.name());
        return Err(format!("row {line} is not valid {name}; {ASK}"));
    }
    let warning = format!("it is not UTF-8, and {} is only a guess; {ASK}", encoding.name());
    Ok((text, (!is_sure).then_some(warning)))
}

/// The likeliest encoding, and whether it is beyond reasonable doubt.
fn detect(bytes: &[u8]) -> (&'static Encoding, bool) {
    // Digits and separators in UTF-16 have a zero in every second byte.
    let head = &bytes[..bytes.len().min(2000)];
    let zeros = |from| head.iter().skip(from).step_by(2).filter(|&&b| b == 0).count();
    for (encoding, high, low) in [(UTF_16LE, 1, 0), (UTF_16BE, 0, 1)] {
        if zeros(high) * 4 > head.len() && zeros(low) * 8 < zeros(high) {
            return (encoding, true);
        }
    }
    if head.contains(&0) || str::from_utf8(bytes).is_ok() {
        return (UTF_8, true);
    }
    code_page(bytes)
}

/// Western text has its accents one or two at a time among ASCII letters; Chinese text has runs
/// of byte pairs. Korean and Cyrillic pass for Chinese too, so only a known word makes that sure.
fn code_page(bytes: &[u8]) -> (&'static Encoding, bool) {
    let (mut western, mut other) = (0, 0);
    let mut at = 0;
    for run in bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        let is_letter = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_lowercase);
        let in_word = is_letter(usize::wrapping_sub(at, 1)) || is_letter(at + run.len());
        at += run.len();
        match run.len() {
            _ if run.is_ascii() => {}
            1 => western += 1,
            // A pair that is valid UTF-8 belongs to a file of mixed encodings.
            2 | 3 if in_word && run[0] >= 0xc0 && str::from_utf8(run).is_err() => western += 1,
            _ => other += 1,
        }
    }
    if other > 0
        && let (text, false) = GBK.decode_without_bom_handling(bytes)
    {
        let is_sure = CHINESE_WORDS.split(' ').any(|word| text.contains(word));
        if is_sure || other > western {
            return (GBK, is_sure);
        }
    }
    (WINDOWS_1252, other == 0)
}
