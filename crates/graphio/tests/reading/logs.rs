//! A random log, list of spells or list of stays, under names that may mean nothing to the reader,
//! reads back as itself, stops, or raises a doubt.

use graphgen::seed;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::*;

/// 29 April 2022, so that days run on into May.
const ORIGIN: i64 = 1_651_190_400;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Spelling {
    Seconds,
    Unix,
    Iso,
    DayFirst,
    MonthName,
    /// A date and a time of day, in two columns.
    Split,
    /// A year, a month, a day and an hour, in four.
    Calendar,
}

impl Spelling {
    fn cells(self, time: i64) -> Vec<String> {
        let (day, hour) = (29 + time / 86_400, time / 3600 % 24);
        let (month, day) = if day > 30 { (5, day - 30) } else { (4, day) };
        let (date, clock) = (format!("2022-{month:02}-{day:02}"), format!("{hour:02}:00"));
        match self {
            Self::Seconds => vec![time.to_string()],
            Self::Unix => vec![(ORIGIN + time).to_string()],
            Self::Iso => vec![format!("{date} {clock}")],
            Self::DayFirst => vec![format!("{day}/{month}/2022 {clock}")],
            Self::MonthName => vec![format!("{day} {} 2022 {clock}", ["Apr", "May"][month - 4])],
            Self::Split => vec![date, clock],
            Self::Calendar => [2022, month as i64, day, hour].map(|field| field.to_string()).into(),
        }
    }

    fn names(self, side: &str) -> Vec<String> {
        let parts: &[&str] = match self {
            Self::Split => &["date", "time"],
            Self::Calendar => &["year", "month", "day", "hour"],
            _ => &["time"],
        };
        parts.iter().map(|part| format!("{side}{part}")).collect()
    }
}

struct Drawn {
    text: String,
    has_places: bool,
    /// Whether every column has a familiar name.
    is_clean: bool,
    truth: Vec<([String; 2], [f64; 2])>,
}

fn unknown_name(rng: &mut Rng) -> String {
    (0..3).map(|_| *["ku", "vo", "zer", "mik", "lau", "pex"].choose(rng).unwrap()).collect()
}

fn draw(rng: &mut Rng) -> Drawn {
    use Spelling::*;
    let (people, places) = (rng.random_range(8..60), rng.random_range(2..7));
    let (has_places, has_ends, is_duration) =
        (rng.random_bool(0.35), rng.random_bool(0.6), rng.random_bool(0.4));
    let spelling = *[Seconds, Unix, Iso, DayFirst, MonthName, Split, Calendar].choose(rng).unwrap();
    let [person, place] =
        [["", "p", "id-"], ["", "W", "room "]].map(|stems| *stems.choose(rng).unwrap());
    let mut rows: Vec<([String; 2], [i64; 2])> = Vec::new();
    for _ in 0..rng.random_range(20..200) {
        let (first, other) = (rng.random_range(0..people), rng.random_range(1..people));
        let second = match has_places {
            true => format!("{place}{}", 1 + other % places),
            false => format!("{person}{}", 1 + (first + other) % people),
        };
        let start = 3600 * rng.random_range(0..if has_ends { 400 } else { 60 });
        let end = start + 3600 * i64::from(has_ends) * rng.random_range(1..60);
        let ids = [format!("{person}{}", 1 + first), second];
        // No one is at a place twice at once.
        if !has_places || rows.iter().all(|row| row.0 != ids || row.1[1] < start || end < row.1[0])
        {
            rows.push((ids, [start, end]));
        }
    }
    if rng.random() {
        rows.sort_by_key(|row| row.1);
    }

    let mut names: Vec<String> =
        if has_places { ["patient", "ward"] } else { ["source", "target"] }
            .map(String::from)
            .into();
    names.extend(spelling.names(if has_ends { "start_" } else { "" }));
    match (has_ends, is_duration) {
        (true, true) => names.push("duration_s".into()),
        (true, false) => names.extend(spelling.names("end_")),
        _ => {}
    }
    let has_setting = rng.random_bool(0.3);
    names.extend(has_setting.then(|| "setting".into()));
    let cells = |(row, (ids, [start, end])): (usize, &([String; 2], [i64; 2]))| {
        let last = match (has_ends, is_duration) {
            (true, true) => vec![(end - start).to_string()],
            (true, false) => spelling.cells(*end),
            _ => Vec::new(),
        };
        let setting =
            Vec::from_iter(has_setting.then(|| ["indoors", "outdoors"][row * row % 3].into()));
        [ids.to_vec(), spelling.cells(*start), last, setting].concat()
    };
    let mut table: Vec<Vec<String>> = rows.iter().enumerate().map(cells).collect();
    let unknown = *[0.0, 0.3, 1.0].choose(rng).unwrap();
    let is_clean = unknown == 0.0;
    for (name, at) in names.iter_mut().zip('a'..) {
        if rng.random_bool(unknown) {
            *name = format!("{}{at}", unknown_name(rng));
        }
    }
    if is_clean || rng.random_bool(0.8) {
        table.insert(0, names.clone());
    }
    let mut order: Vec<usize> = (0..names.len()).collect();
    match rng.random_range(0..3) {
        0 => order.shuffle(rng),
        1 => order.rotate_left(2),
        _ => {}
    }
    let line =
        |row: &Vec<String>| Vec::from_iter(order.iter().map(|&at| &*row[at])).join(",") + "\n";

    let origin = if spelling == Seconds { 0 } else { ORIGIN };
    let mut truth = Vec::new();
    let mut meet = |mut ids: [String; 2], span: [i64; 2]| {
        ids.sort();
        truth.push((ids, span.map(|time| (origin + time) as f64)));
    };
    for (at, (ids, own)) in rows.iter().enumerate() {
        if !has_places {
            meet(ids.clone(), *own);
        }
        for (others, their) in rows[..at].iter().filter(|other| has_places && other.0[1] == ids[1])
        {
            let span = [own[0].max(their[0]), own[1].min(their[1])];
            if span[0] < span[1] || own == their {
                meet([ids[0].clone(), others[0].clone()], span);
            }
        }
    }
    truth.sort_by(|a, b| a.partial_cmp(b).unwrap());
    Drawn { text: table.iter().map(line).collect(), has_places, is_clean, truth }
}

#[test]
fn a_log_is_never_misread_in_silence() {
    let (mut faults, mut unclean, mut right) = (Vec::new(), 0, 0);
    for case in 0..3000 {
        let Drawn { text, has_places, is_clean, truth } = draw(&mut seed::rng(case));
        // A user who has stays may not know of --places.
        for places in [has_places, false].into_iter().take(1 + usize::from(has_places)) {
            let read = try_read(&text, |options| {
                in_time(options);
                options.places = places;
            });
            let doubts = read
                .as_ref()
                .map_or_else(|stop| vec![stop.clone()], |it| it.summary.doubts.clone());
            let is_right = read.as_ref().is_ok_and(|network| contacts(network) == truth);
            let must_be_right = is_clean && places == has_places && !truth.is_empty();
            let is_settled_by_a_flag = doubts.iter().all(|doubt| doubt.contains("--"));
            if !is_settled_by_a_flag
                || if must_be_right {
                    !is_right || !doubts.is_empty()
                } else {
                    !is_right && doubts.is_empty()
                }
            {
                let notes = read.map(|network| network.summary.notes).unwrap_or_default();
                let rows: Vec<&str> = text.lines().take(4).collect();
                faults.push(format!("case {case}, places {places}: {rows:?} {doubts:?} {notes:?}"));
            }
            unclean += usize::from(!is_clean && places == has_places);
            right += usize::from(!is_clean && places == has_places && is_right);
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    assert!(4 * right > unclean, "{right} of {unclean}");
}
