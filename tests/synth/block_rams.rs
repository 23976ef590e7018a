//! Gives a netlist the models of `block_rams.v`.

/// Each block RAM's instance as Yosys starts it, and with its model.
const MODELS: [(&str, &str); 5] = [
    ("SPX9 #(", "model_SPX9 #("),
    ("SDPX9B #(", "model_SDPX9B #("),
    ("DPX9B #(", "model_DPX9B #("),
    ("RAMB18E1 #(", "model_RAMB #(.BYTES(2),"),
    ("RAMB36E1 #(", "model_RAMB #(.BYTES(4),"),
];

pub fn with_models(netlist: &str) -> String {
    let swap =
        |text: String, (cell, model)| text.replace(&format!("\n  {cell}"), &format!("\n  {model}"));
    [
        MODELS.into_iter().fold(netlist.to_owned(), swap),
        contents("INIT_RAM", 64, 288),
        contents("INIT", 128, 256),
        contents("INITP", 16, 256),
        include_str!("block_rams.v").to_owned(),
    ]
    .concat()
}

/// A macro that declares the parameters `NAME_00`, `NAME_01`, ..., and `NAME` as all of them.
fn contents(name: &str, count: usize, bits: usize) -> String {
    let parts: Vec<_> = (0..count)
        .rev()
        .map(|i| format!("{name}_{i:02X}"))
        .collect();
    let (top, declared, all) = (bits - 1, parts.join(" = 0, "), parts.join(", "));
    format!("`define {name} parameter [{top}:0] {declared} = 0; localparam {name} = {{{all}}};\n")
}
