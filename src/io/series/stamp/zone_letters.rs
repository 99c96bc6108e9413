//! The letters by which time zones go.

#[derive(Debug, PartialEq)]
pub(in crate::io::series) struct ZoneLetters {
    names: &'static str,
    /// Minutes east of Greenwich, for each part of the world that uses the letters.
    offsets_min: &'static [i64],
    /// The zone with summer time that they also stand for, or nothing.
    pub prevailing: &'static str,
}

const fn letters(
    names: &'static str,
    offsets_min: &'static [i64],
    prevailing: &'static str,
) -> ZoneLetters {
    ZoneLetters { names, offsets_min, prevailing }
}

static LETTERS: &[ZoneLetters] = &[
    letters("Z UTC GMT UT", &[0], ""),
    letters("WET WEZ", &[0], "Europe/Lisbon"),
    letters("WEST WESZ BST", &[60], "Europe/London"),
    letters("CET MEZ", &[60], "Europe/Brussels"),
    letters("CEST MESZ", &[120], "Europe/Brussels"),
    letters("EET OEZ", &[120], "Europe/Helsinki"),
    letters("EEST OESZ", &[180], "Europe/Helsinki"),
    letters("MSK", &[180], ""),
    letters("SAST", &[120], ""),
    letters("IST", &[330, 60, 120], ""),
    letters("HKT SGT AWST BJT", &[480], ""),
    letters("JST KST", &[540], ""),
    letters("ACST", &[570], "Australia/Adelaide"),
    letters("ACDT", &[630], "Australia/Adelaide"),
    letters("AEST", &[600], "Australia/Sydney"),
    letters("AEDT", &[660], "Australia/Sydney"),
    letters("NZST", &[720], "Pacific/Auckland"),
    letters("NZDT", &[780], "Pacific/Auckland"),
    letters("BRT", &[-180], ""),
    letters("NST", &[-210], "America/St_Johns"),
    letters("NDT", &[-150], "America/St_Johns"),
    letters("AST", &[-240, 180], "America/Halifax"),
    letters("ADT", &[-180], "America/Halifax"),
    letters("EST", &[-300], "America/New_York"),
    letters("EDT", &[-240], "America/New_York"),
    letters("CST", &[-360, 480], "America/Chicago"),
    letters("CDT", &[-300], "America/Chicago"),
    letters("MST", &[-420], "America/Denver"),
    letters("MDT", &[-360], "America/Denver"),
    letters("PST", &[-480, 480], "America/Los_Angeles"),
    letters("PDT", &[-420], "America/Los_Angeles"),
    letters("AKST", &[-540], "America/Anchorage"),
    letters("AKDT", &[-480], "America/Anchorage"),
    letters("HST", &[-600], ""),
    letters("EPT ET", &[], "America/New_York"),
    letters("CPT CT", &[], "America/Chicago"),
    letters("MPT MT", &[], "America/Denver"),
    letters("PPT PT", &[], "America/Los_Angeles"),
];

impl ZoneLetters {
    pub fn find(word: &str) -> Option<&'static Self> {
        let names =
            |known: &&Self| known.names.split(' ').any(|name| name.eq_ignore_ascii_case(word));
        (1..=4).contains(&word.len()).then(|| LETTERS.iter().find(names))?
    }

    pub fn offsets_s(&self) -> impl Iterator<Item = i64> {
        self.offsets_min.iter().map(|minutes| minutes * 60)
    }

    pub fn only_offset_s(&self) -> Option<i64> {
        self.offsets_s().next().filter(|_| self.offsets_min.len() == 1)
    }
}
