//! Fits a board's constraints file to a top level.
//!
//! No line of a file names two pins. `clk`, `uart_rx` and `uart_tx` go to the ports of those names,
//! and `io[0]`, `io[1]`, ... are free pins, which the other ports take in order. `@MHZ@` stands for
//! the clock constraint.

const UART_PINS: [&str; 2] = ["uart_rx", "uart_tx"];

/// How many free pins the board has.
pub fn free_pins(constraints: &str) -> usize {
    let pins = constraints.lines().filter_map(free_pin);
    pins.map(|(_, index)| index + 1).max().unwrap_or(0)
}

/// The constraints of a top level that has `clk` and `ports`, named a bit at a time.
pub fn assign(constraints: &str, ports: &[String], clock_mhz: f64) -> String {
    let has = |name: &str| ports.iter().any(|port| port == name);
    let unplaced: Vec<_> = (ports.iter())
        .filter(|port| !UART_PINS.contains(&port.as_str()))
        .collect();
    let rewrite = |line: &str| {
        if let Some((pin, index)) = free_pin(line) {
            Some(line.replace(pin, unplaced.get(index)?))
        } else {
            let unused = UART_PINS.iter().any(|pin| line.contains(pin) && !has(pin));
            (!unused).then(|| line.replace("@MHZ@", &clock_mhz.to_string()))
        }
    };
    let lines = constraints.lines().filter_map(rewrite);
    lines.map(|line| line + "\n").collect()
}

/// The free pin that a line names, and its number.
fn free_pin(line: &str) -> Option<(&str, usize)> {
    line.split([' ', '"']).find_map(|word| {
        let index = word.strip_prefix("io[")?.strip_suffix(']')?;
        Some((word, index.parse().ok()?))
    })
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::synth::Target;

    #[test]
    fn ports_take_the_free_pins_in_order_and_the_rest_are_dropped() {
        let board = "set_io clk 35\nset_frequency clk @MHZ@\nset_io uart_rx 6\n\
                     set_io io[0] 4\nset_io io[1] 12\nset_io io[2] 47\n";
        assert_eq!(free_pins(board), 3);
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
        for board in Target::ALL.iter().filter_map(|t| t.board()?.device()) {
            let site = |line: &'static str| match line.split(' ').next()? {
                "set_io" => line.split(' ').next_back(),
                "LOCATE" => line.split('"').nth(3),
                "IO_LOC" => line.split(' ').next_back(),
                _ => None,
            };
            let sites: HashSet<_> = board.constraints.lines().filter_map(site).collect();
            assert_eq!(sites.len(), free_pins(board.constraints) + 3);
        }
    }
}
