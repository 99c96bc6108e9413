use super::*;
use crate::testing::Dice;

/// Invented, with one of everything.
const CASE: &str = "function mpc = small
mpc.version = '2';
mpc.baseMVA = 50;
mpc.bus = [ % any numbering, and no base kV
    70 3   0  0 0 0 1 1 0 0 1 1.1  0.9;
    9  1  80 20 2 5 1 1 0 0 1 1.05 0.95;
    31 2 -10 -1 0 0 1 1 0 0 1 1.1  0.9;
    8  4  99  0 0 0 1 1 0 0 1 1.1  0.9;
];
mpc.gen = [
    70 0 0 30 -20 1.02 100 1 100  10;
    31 0 0 10 -10 1.05 100 0 500   0;
    31 0 0 Inf -5 1.01 100 1  60 -15;
    8  0 0 10 -10 1    100 1 500   0;
];
mpc.branch = [
    70  9 0.01 0.1 0.02 40 0 0 0    0 1;
    70  9 0.01 0.1 0    40 0 0 0    0 0;
    70  9 0    0.2 0     0 0 0 0.98 -3 1;
    9  31 0.02 0.1 0    25 0 0 0    0 1;
    8  31 0.02 0.1 0    25 0 0 0    0 1;
];
mpc.gencost = [
    2 0 0 3 0.5 20 7 0 0 0;
    2 0 0 4 9 9 9 9 0 0;
    1 0 0 3 0 100 20 300 40 900;
    2 0 0 1 0 0 0 0 0 0;
];
mpc.bus_name = { 'it''s ] % here'; \"b\" };
";

fn case(text: &str) -> Case {
    read(text.as_bytes()).unwrap()
}

#[test]
fn reads_what_is_in_service() {
    let Case { base_mva, buses, lines, reference, generators, .. } = case(CASE);
    assert_eq!((base_mva, reference), (50.0, Some(0)));
    let buses: Vec<_> = buses
        .iter()
        .map(|bus| (&*bus.name, bus.drawn_mw(2.0), bus.set_point_pu, bus.range_mvar.0))
        .collect();
    let free = f64::NEG_INFINITY;
    assert_eq!(
        buses,
        [("70", 0.0, Some(1.02), -20.0), ("9", 162.0, None, free), ("31", -20.0, Some(1.01), -5.0)]
    );
    let lines: Vec<_> = lines
        .iter()
        .map(|line| (&*line.name, line.to, line.tap, line.shift_deg, line.range_mw))
        .collect();
    let limit = |mw: f64| Some((-mw, mw));
    assert_eq!(
        lines,
        [
            ("70-9", 1, 1.0, 0.0, limit(40.0)),
            ("70-9#3", 1, 0.98, -3.0, None),
            ("9-31", 2, 1.0, 0.0, limit(25.0))
        ]
    );
    let blocks: Vec<_> = generators
        .iter()
        .map(|g| (&*g.name, g.bus, [g.min_mw, g.max_mw, g.p2, g.p, g.fixed]))
        .collect();
    // The first segment reaches down to the minimum, and the last up to the maximum.
    let expected = [
        ("gen1", 0, [10.0, 100.0, 0.5, 20.0, 7.0]),
        ("gen3", 2, [-15.0, 20.0, 0.0, 10.0, 100.0]),
        ("gen3#2", 2, [0.0, 40.0, 0.0, 30.0, 0.0]),
    ];
    assert_eq!(blocks, expected);
}

#[test]
fn every_spelling_reads_the_same() {
    let with_commas = |line: &str| match line.starts_with("    ") {
        true => line.split_whitespace().collect::<Vec<_>>().join(","),
        false => line.to_owned(),
    };
    for text in [
        CASE.replace('\n', "\r\n"),
        CASE.replace('\n', "\r"),
        CASE.replace(";\n", "\n"),
        CASE.replace(";\n    ", "; "),
        CASE.replace("mpc.", ""),
        CASE.replace("mpc", "net"),
        CASE.replace("0.02 40", "2d-2 ... 7 7\n +4E1"),
        CASE.replace("= 50", "= 100/sqrt(4)"),
        CASE.replace("mpc.gen = [\n", "mpc.gen = [\n%{\n1 2\n%{\n%}\n3\n%}\n# 4\n% 5;\n"),
        format!("\u{feff}{CASE}end\n"),
        CASE.lines().map(with_commas).collect::<Vec<_>>().join("\n"),
    ] {
        assert_eq!(read(text.as_bytes()), Ok(case(CASE)), "{text}");
    }
    let utf16: Vec<u8> = CASE.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(&utf16), Ok(case(CASE)));
    assert_eq!(read(&[b"% M\xfcnchen\n", CASE.as_bytes()].concat()), Ok(case(CASE)));
}

#[test]
fn columns_are_converted_as_the_file_says() {
    let converted = case(&format!(
        "{CASE}[PQ, PV, ...\n REF] = idx_bus;\nbase = (mpc.bus(2, PD) - 60)^2 / mpc.baseMVA; % 8\n\
         mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R, 4]) / base * 2;\n\
         mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(0.8));\n"
    ));
    assert_eq!(
        (converted.lines[0].resistance_pu, converted.lines[0].reactance_pu),
        (0.0025, 0.025)
    );
    assert!((converted.buses[1].load_mvar - 48.0).abs() < 1e-12);
}

#[test]
fn a_fault_names_its_line_and_cause() {
    let after_data =
        |statement| ("mpc.bus_name", format!("{statement}\nx"), Some(29), "not plain data");
    let row = |from, to: &str, line, cause| (from, to.to_owned(), Some(line), cause);
    for (from, to, line, cause) in [
        row("80 20", "80 x", 6, "plain numbers, not \"x\""),
        row("80 20", "80", 6, "has 12 values, and that on line 5 has 13"),
        row("80 20", "NaN 20", 6, "PD (column 3) must be from"),
        row("1.1  0.9;\n    9 ", "1,1  0,9;\n    9 ", 5, "decimal commas"),
        row("31 2 -10", "9 2 -10", 7, "an earlier bus has the number 9"),
        row("31 2 -10", "31.5 2 -10", 7, "whole number"),
        row("1 100  10", "1 5 10", 11, "PMIN is 10, above PMAX of 5"),
        row("9  31 0.02 0.1", "9 32 0.02 0.1", 20, "there is no bus 32"),
        row("9  31 0.02 0.1", "9 31 0.02 0", 20, "line 9-31 has no reactance"),
        row("9  31", "9 9", 20, "to itself"),
        row("3 0.5 20", "3 -0.5 20", 24, "not convex"),
        row("3 0.5 20", "4 0.5 20", 24, "degree 3"),
        row("3 0.5 20", "7 0.5 20", 24, "needs 11 columns"),
        row("40 900", "40 400", 26, "slope falls from 10 to 5"),
        row("40 900", "20 900", 26, "must rise"),
        row("    2 0 0 1 0 0 0 0 0 0;\n", "", 23, "`gencost` has 3 rows and `gen` has 4"),
        row("mpc.bus_name", "mpc.baseMVA = 1;x", 29, "already given on line 3"),
        row("\" };", "\"", 29, "never closed"),
        row("];\nmpc.gen =", "] * 2;\nmpc.gen =", 9, "not plain data"),
        after_data("mpc.bus(2, PD) = 5;"),
        after_data("mpc = scale_load(2, mpc);"),
        after_data("if true"),
        after_data("mpc.bus(:, PD) = mpc.bus(:, PD) * unknown;"),
        after_data("mpc.bus(:, PD) = mpc.bus(:, PD) * 2 + 1;"),
        ("mpc.gencost", "mpc.other".into(), None, "no `mpc.gencost`"),
        ("function", "\0".into(), None, "is not text"),
    ] {
        let fault = read(CASE.replacen(from, &to, 1).as_bytes()).expect_err(&to);
        assert!(fault.line == line && fault.cause.contains(cause), "{to}: {fault:?}");
    }
}

#[test]
fn a_file_cut_short_is_refused() {
    let end = CASE.rfind("];").unwrap();
    (0..=end).for_each(|length| assert!(read(&CASE.as_bytes()[..length]).is_err(), "{length}"));
}

#[test]
fn oversized_input_is_refused() {
    let rows = CASE.replace("mpc.gen = [", &format!("mpc.gen = [{}];x = [", "1;".repeat(500_001)));
    assert!(read(rows.as_bytes()).unwrap_err().cause.contains("over the limit of 500000"));
    assert!(read(CASE.replace("= 50", &format!("= {}", "(".repeat(100_000))).as_bytes()).is_err());
    let statements = "mpc.bus(:, PD) = mpc.bus(:, PD) * 1;\n".repeat(1001);
    assert!(read(format!("{CASE}{statements}").as_bytes()).unwrap_err().cause.contains("limit"));
}

/// `WINDHEAT_FUZZ` asks for more files.
#[test]
fn mutated_files_give_a_fault_or_a_sound_case() {
    let seed_text = format!(
        "{CASE}k = 2^2;\nmpc.bus(:, [PD 4]) = mpc.bus(:, [PD QD]) / (mpc.bus(2, 3) + k);\n"
    );
    let words = [
        "[", "]", ";", "\n", "'", "%{\n", "...", "-", "1e308", "1e-320", "NaN", "Inf", "0", "(",
        "é", ",", " ",
    ];
    let files = std::env::var("WINDHEAT_FUZZ").map_or(20_000, |n| n.parse().unwrap());
    let mut accepted = 0;
    for seed in 0..files {
        let (mut dice, mut bytes) = (Dice::new(seed), seed_text.clone().into_bytes());
        for _ in 0..dice.count(1, 3) {
            let at = dice.count(0, bytes.len() - 5);
            let new = match dice.count(0, 2) {
                0 => vec![dice.count(0, 255) as u8],
                1 => bytes[dice.count(0, at)..at].iter().take(dice.count(0, 60)).copied().collect(),
                _ => dice.pick(&words).into(),
            };
            bytes.splice(at..at + dice.count(0, 4), new);
        }
        let Ok(Case { base_mva, buses, lines, generators, .. }) = read(&bytes) else { continue };
        accepted += 1;
        let mut sum: f64 = buses.iter().map(|bus| bus.drawn_mw(1.0) + bus.load_mvar).sum();
        for line in &lines {
            assert!(line.from.max(line.to) < buses.len(), "seed {seed}");
            sum += base_mva * line.susceptance_pu();
        }
        for block in &generators {
            assert!(
                block.bus < buses.len() && block.min_mw <= block.max_mw && block.p2 >= 0.0,
                "seed {seed}"
            );
            sum += block.max_mw - block.min_mw + block.p + block.fixed;
        }
        assert!(sum.is_finite(), "seed {seed}");
    }
    assert!(accepted > files / 40, "{accepted}");
}
