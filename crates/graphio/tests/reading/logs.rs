//! A property test: a random log, list of spells or list of stays is read correctly, is refused, or
//! raises a doubt. Its column names may be unknown to the reader, and its rows may be directed,
//! mirrored, inclusive or events.

use graphgen::seed;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::*;

/// The start of the logs, 29 April 2022, chosen so that they run into the next month.
const ORIGIN: i64 = 1_651_190_400;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Spelling {
    Seconds,
    Unix,
    Iso,
    DayFirst,
    MonthName,
    /// The time is written as a date and a time of day, in two columns.
    Split,
    /// The time is written as a year, a month, a day and an hour, in four columns.
    Calendar,
    Date,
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
            Self::Date => vec![date],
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

/// What the rows mean, apart from who met and when.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Meaning {
    Plain,
    OneWay,
    /// Each contact is listed from both sides.
    Mirrored,
    /// Times are whole days, and an end is the last day of the contact.
    Inclusive,
    /// One row opens a contact, and another closes it.
    Events,
}

struct Drawn {
    meaning: Meaning,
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
    use Meaning::*;
    use Spelling::*;
    let (people, places) = (rng.random_range(8..60), rng.random_range(2..7));
    let meaning = *[Plain, Plain, OneWay, Mirrored, Inclusive, Events].choose(rng).unwrap();
    let has_places = rng.random_bool(0.35) && !matches!(meaning, OneWay | Mirrored);
    let lasts = rng.random_bool(0.6) || matches!(meaning, Inclusive | Events);
    let (has_ends, is_duration) =
        (lasts && meaning != Events, rng.random_bool(0.4) && meaning != Inclusive);
    let spelling = *[Seconds, Unix, Iso, DayFirst, MonthName, Split, Calendar].choose(rng).unwrap();
    let spelling = if meaning == Inclusive { Date } else { spelling };
    let [person, place] =
        [["", "p", "id-"], ["", "W", "room "]].map(|stems| *stems.choose(rng).unwrap());
    let mut rows: Vec<([String; 2], [i64; 2])> = Vec::new();
    for _ in 0..rng.random_range(20..200) {
        let (first, other) = (rng.random_range(0..people), rng.random_range(1..people));
        let second = match has_places {
            true => format!("{place}{}", 1 + other % places),
            false => format!("{person}{}", 1 + (first + other) % people),
        };
        let [unit, latest, longest] = match meaning {
            Inclusive => [86_400, 24, 6],
            _ => [3600, if lasts { 400 } else { 60 }, 60],
        };
        let start = unit * rng.random_range(0..latest);
        let end = start + unit * i64::from(lasts) * rng.random_range(1..longest);
        let ids = [format!("{person}{}", 1 + first), second];
        // No pair has two overlapping rows, and no person has two stays that end on the same day.
        let is_apart = |(others, span): &([String; 2], [i64; 2])| {
            let is_same = *others == ids
                || (!has_places && others[0] == ids[1] && others[1] == ids[0])
                || (has_places && meaning == Inclusive && others[0] == ids[0]);
            !is_same || span[1] < start || end < span[0]
        };
        if rows.iter().all(is_apart) {
            rows.push((ids, [start, end]));
        }
    }
    // This closure returns the rows for one contact, each with whether it opens the contact.
    let written = |(ids, [start, end]): &([String; 2], [i64; 2])| match meaning {
        Mirrored => vec![
            (ids.clone(), [*start, *end], true),
            ([1, 0].map(|at| ids[at].clone()), [*start, *end], true),
        ],
        Inclusive => vec![(ids.clone(), [*start, end - 86_400], true)],
        Events => vec![(ids.clone(), [*start; 2], true), (ids.clone(), [*end; 2], false)],
        _ => vec![(ids.clone(), [*start, *end], true)],
    };
    let mut written = Vec::from_iter(rows.iter().flat_map(written));
    if rng.random() {
        written.sort_by_key(|row| row.1);
    }

    let mut names: Vec<String> =
        if has_places { ["patient", "ward"] } else { ["person1", "person2"] }
            .map(String::from)
            .into();
    names.extend(spelling.names(if has_ends { "start_" } else { "" }));
    match (has_ends, is_duration) {
        (true, true) => names.push("duration_s".into()),
        (true, false) => names.extend(spelling.names("end_")),
        _ => {}
    }
    names.extend((meaning == Events).then(|| "event".into()));
    let events = *[["up", "down"], ["1", "0"], ["+1", "-1"], ["zer", "kupex"]].choose(rng).unwrap();
    let has_setting = rng.random_bool(0.3);
    names.extend(has_setting.then(|| "setting".into()));
    let cells = |(row, (ids, [start, end], opens)): (usize, &([String; 2], [i64; 2], bool))| {
        let last = match (has_ends, is_duration) {
            (true, true) => vec![(end - start).to_string()],
            (true, false) => spelling.cells(*end),
            _ => Vec::from_iter((meaning == Events).then(|| events[usize::from(!opens)].into())),
        };
        let setting =
            Vec::from_iter(has_setting.then(|| ["indoors", "outdoors"][row * row % 3].into()));
        [ids.to_vec(), spelling.cells(*start), last, setting].concat()
    };
    let mut table: Vec<Vec<String>> = written.iter().enumerate().map(cells).collect();
    let unknown = *[0.0, 0.3, 1.0].choose(rng).unwrap();
    // Familiar names do not reveal that rows are directed or that ends are inclusive.
    let is_clean = unknown == 0.0 && !matches!(meaning, OneWay | Inclusive);
    for (name, at) in names.iter_mut().zip('a'..) {
        if rng.random_bool(unknown) || (meaning == OneWay && at < 'c') {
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
    Drawn { meaning, text: table.iter().map(line).collect(), has_places, is_clean, truth }
}

impl Drawn {
    fn options(&self, places: bool) -> ReadOptions {
        let mut options = ReadOptions::default();
        in_time(&mut options);
        (options.places, options.is_for_outbreaks) = (places, true);
        if self.meaning == Meaning::Mirrored {
            options.values = EdgeValues::Weight(None);
        }
        options
    }

    fn is_read_by(&self, network: &Network) -> bool {
        contacts(network) == self.truth
            && network.graph.is_directed() == (self.meaning == Meaning::OneWay)
    }

    fn described(&self, case: u64) -> String {
        format!("case {case}, {:?}: {:?}", self.meaning, Vec::from_iter(self.text.lines().take(4)))
    }
}

#[test]
fn a_log_is_never_misread_in_silence() {
    let (mut faults, mut unclean, mut right) = (Vec::new(), 0, 0);
    for case in 0..3000 {
        let log = draw(&mut seed::rng(case));
        // A user who has a table of stays may not know about `--places`.
        for places in [log.has_places, false].into_iter().take(1 + usize::from(log.has_places)) {
            let read = Network::read(&source(&log.text), &log.options(places));
            let doubts = read.as_ref().map_or_else(
                |stop| vec![stop.to_message().to_string()],
                |it| it.summary.doubts.clone(),
            );
            let is_right = read.as_ref().is_ok_and(|network| log.is_read_by(network));
            let must_be_right = log.is_clean && places == log.has_places && !log.truth.is_empty();
            let is_settled_by_a_flag = doubts.iter().all(|doubt| doubt.contains("--"));
            let is_fault = match must_be_right {
                true => !is_right || !doubts.is_empty(),
                false => !is_right && doubts.is_empty(),
            };
            if is_fault || !is_settled_by_a_flag {
                let notes = read.map(|network| network.summary.notes).unwrap_or_default();
                faults.push(format!(
                    "{}, places {places}: {doubts:?} {notes:?}",
                    log.described(case)
                ));
            }
            unclean += usize::from(!log.is_clean && places == log.has_places);
            right += usize::from(!log.is_clean && places == log.has_places && is_right);
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    assert!(4 * right > unclean, "{right} of {unclean}");
}

#[test]
fn all_advice_on_a_log_can_be_followed() {
    let (cases, mut faults, mut reached) = (400, Vec::new(), 0);
    for case in 0..cases {
        let log = draw(&mut seed::rng(case));
        match advice::follow(&log.text, &log.options(log.has_places)) {
            Ok(ends) => reached += u64::from(ends.iter().any(|network| log.is_read_by(network))),
            Err(fault) => faults.push(format!("{} {fault}", log.described(case))),
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    assert!(3 * reached > 2 * cases, "{reached}");
}

#[test]
fn the_options_of_the_answers_give_the_same_log_with_no_doubt() {
    let (mut faults, mut read) = (Vec::new(), 0);
    for case in 0..1000 {
        let log = draw(&mut seed::rng(case));
        let (source, mut options) = (source(&log.text), log.options(log.has_places));
        let Ok(first) = Network::read(&source, &options) else { continue };
        for answer in &first.summary.answers {
            options = advice::with_all(&options, &answer.options);
        }
        let again = Network::read(&source, &options).map(|it| (contacts(&it), it.summary.doubts));
        if again != Ok((contacts(&first), Vec::new())) {
            faults.push(format!("{} {options:?} {:?}", log.described(case), again.map(|it| it.1)));
        }
        read += 1;
    }
    assert!(faults.is_empty() && read > 500, "{} faults:\n{}", faults.len(), faults.join("\n"));
}
