//! Fits a board's constraints file to a top level.
//!
//! A file has one line a pin. `clk`, `uart_rx` and `uart_tx` go to the ports of those names, and
//! `io[0]`, `io[1]`, ... are free pins, which the other ports take in order. One line gives the
//! frequency of the board's oscillator.

const UART_PINS: [&str; 2] = ["uart_rx", "uart_tx"];

/// How many free pins the board has.
pub fn free_pins(constraints: &str) -> usize {
    constraints.lines().filter_map(free_pin).count()
}

/// The frequency of the board's oscillator, in MHz.
pub fn oscillator_mhz(constraints: &str) -> f64 {
    let frequency = constraints.lines().find_map(frequency);
    frequency.expect("every board has an oscillator").1
}

/// The constraints of a top level that has `clk` and `ports`, named a bit at a time.
pub fn assign(constraints: &str, ports: &[String], clock_mhz: f64) -> String {
    let has = |name: &str| ports.iter().any(|port| port == name);
    let mut unplaced = ports
        .iter()
        .filter(|port| !UART_PINS.contains(&port.as_str()));
    let mut rewrite = |line: &str| {
        if let Some(pin) = free_pin(line) {
            Some(line.replace(pin, unplaced.next()?))
        } else if let Some((text, _)) = frequency(line) {
            Some(line.replace(text, &clock_mhz.to_string()))
        } else {
            let unused = UART_PINS.iter().any(|pin| line.contains(pin) && !has(pin));
            (!unused).then(|| line.to_owned())
        }
    };
    let lines = constraints.lines().filter_map(&mut rewrite);
    lines.map(|line| line + "\n").collect()
}

fn free_pin(line: &str) -> Option<&str> {
    line.split([' ', '"']).find(|word| word.starts_with("io["))
}

fn frequency(line: &str) -> Option<(&str, f64)> {
    let mut words = line.split(' ');
    matches!(words.next()?, "set_frequency" | "FREQUENCY")
        .then(|| words.find_map(|word| Some((word, word.parse().ok()?))))?
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::synth::Target;

    #[test]
    fn ports_take_the_free_pins_in_order_and_the_rest_are_dropped() {
        let board = "set_io clk 35\nset_frequency clk 12\nset_io uart_rx 6\n\
                     set_io io[0] 4\nset_io io[1] 12\nset_io io[2] 47\n";
        assert_eq!((free_pins(board), oscillator_mhz(board)), (3, 12.0));
        assert_eq!(
            assign(board, &["rst".into(), "d[0]".into()], 48.5),
            "set_io clk 35\nset_frequency clk 48.5\nset_io rst 4\nset_io d[0] 12\n"
        );
        assert_eq!(
            assign(board, &["uart_rx".into()], 12.0),
            "set_io clk 35\nset_frequency clk 12\nset_io uart_rx 6\n"
        );
    }

    #[test]
    fn no_board_uses_a_pin_twice() {
        for board in Target::ALL.iter().filter_map(|t| t.board()) {
            let site = |line: &'static str| match line.split(' ').next()? {
                "set_io" => line.split(' ').next_back(),
                "LOCATE" => line.split('"').nth(3),
                _ => None,
            };
            let sites: HashSet<_> = board.constraints.lines().filter_map(site).collect();
            assert_eq!(sites.len(), free_pins(board.constraints) + 3);
            assert!(oscillator_mhz(board.constraints) >= 12.0);
        }
    }
}
