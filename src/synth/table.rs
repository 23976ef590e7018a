//! A report as text.

use std::fmt;

use super::netlist::{Area, ModuleArea};
use super::nextpnr::Usage;
use super::report::{
    AsicResources, CriticalPath, FpgaResources, Hold, Report, Resources, Speed, two_digits,
};
use crate::report::{Fields, Table, fields_text};

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = match &self.resources {
            Resources::Fpga(fpga) => fpga_fields(fpga),
            Resources::Asic(asic) => asic_fields(asic),
        };
        if let Some(speed) = &self.speed {
            fields.extend(speed_fields(self, speed));
        }
        fields.extend(self.bitstream.clone().map(|path| ("Bitstream", path)));
        let tools = self.tools.iter();
        let tools: Vec<_> = tools
            .map(|(name, version)| format!("{name} {version}"))
            .collect();
        fields.push(("Tools", tools.join(", ")));
        fields.push(("Scripts and logs", self.folder.clone()));
        f.write_str(&fields_text(&fields))?;
        match &self.resources {
            Resources::Fpga(FpgaResources {
                modules: Some(modules),
                ..
            }) => write!(f, "\n{}", module_table(modules)),
            _ => Ok(()),
        }
    }
}

fn fpga_fields(fpga: &FpgaResources) -> Fields {
    let share = |resource, used: usize| match fpga.utilization.get(resource) {
        Some(&usage) => share_of(usage),
        None => used.to_string(),
    };
    let (board, area) = (fpga.board, fpga.area);
    let lut = lut_name(area);
    let wrapper = match &fpga.wrapper {
        Some(wrapper) => {
            let Area { luts, ff, .. } = wrapper.area;
            let kind = wrapper.kind;
            format!("{kind}: {luts} of the {lut} and {ff} of the flip-flops")
        }
        None if fpga.vivado_script.is_some() => "none: the core is out of context".into(),
        None => "none: every port has a pin".into(),
    };
    let spilled = match fpga.memories_in_logic.len() {
        0 => String::new(),
        count => format!("; {count} more of the memories went to logic"),
    };
    let mut fields = vec![
        ("Part", format!("{} on the {}", board.part, board.name)),
        (lut, format!("{} (with carry and LUT-RAM)", area.luts)),
        ("Flip-flops", share("ff", area.ff)),
        ("Logic cells", share("logic_cells", fpga.logic_cells)),
        ("Block RAM", share("bram", area.bram) + &spilled),
        ("DSP", share("dsp", area.dsp)),
        ("Wrapper", wrapper),
    ];
    if !fpga.uncounted_cells.is_empty() {
        fields.push(("Not counted", fpga.uncounted_cells.join(", ")));
    }
    if let Some(script) = &fpga.vivado_script {
        fields.push(("Fmax", "not measured: the area is from Yosys alone".into()));
        fields.push((
            "Vivado script",
            format!("{script} (it has not been run in Vivado)"),
        ));
    }
    fields
}

fn lut_name(area: Area) -> &'static str {
    ["LUT4", "LUT5", "LUT6"][area.lut_inputs - 4]
}

/// Such as `96 of 128 (75%)`.
pub fn share_of(Usage { used, available }: Usage) -> String {
    let percent = 100.0 * used as f64 / available.max(1) as f64;
    format!("{used} of {available} ({percent:.0}%)")
}

fn asic_fields(asic: &AsicResources) -> Fields {
    let area = |um2, gates| {
        let (mm2, gates) = (two_digits(um2 / 1e6), two_digits(gates / 1e3));
        format!("{mm2} mm², or {gates} thousand of {}", asic.nand2_cell)
    };
    let logic = area(asic.logic_area_um2, asic.logic_gate_equivalents);
    let power = format!(
        "about {} mW at the constraint, if every net toggles {} times a clock",
        asic.power_mw, asic.activity
    );
    let energy = format!(
        "about {} pJ a coded bit, {} pJ a payload bit",
        asic.energy_pj_per_coded_bit, asic.energy_pj_per_payload_bit
    );
    vec![
        ("Library", asic.liberty.clone()),
        (
            "Stage",
            "pre-layout: no wires, no clock tree, no clock gating".into(),
        ),
        (
            "Logic area",
            format!("{logic}, with {} flip-flops", asic.logic_ff),
        ),
        ("Logic power", power),
        ("Logic energy", energy),
        (
            "Memory",
            format!("{} bits of RAM, beside the logic", asic.memory_bits),
        ),
        (
            "With RAM as flip-flops",
            area(asic.area_um2, asic.gate_equivalents),
        ),
    ]
}

fn speed_fields(report: &Report, speed: &Speed) -> Fields {
    // Without wires or a clock tree, more digits would claim too much.
    let (fmax, figure): (_, fn(f64) -> f64) = match report.resources {
        Resources::Asic(_) => (format!("about {}", two_digits(speed.fmax_mhz)), two_digits),
        Resources::Fpga(_) => (format!("{:.1}", speed.fmax_mhz), |exact| exact),
    };
    let verdict = if speed.misses_clock() {
        "MISSES"
    } else {
        "meets"
    };
    let fmax = format!(
        "{fmax} MHz, which {verdict} the constraint of {} MHz",
        speed.constraint_mhz
    );
    let throughput = |coded, payload, cycles: f64| {
        let (coded, payload) = (figure(coded), figure(payload));
        format!("{coded} Mb/s coded, {payload} Mb/s of payload at Fmax; cycles a frame: {cycles}")
    };
    let (label, at_most) = match report.timing_is_bound {
        true => ("Worst-case throughput", "at most "),
        false => ("Throughput", ""),
    };
    let of_first = if speed.codes.is_empty() {
        ""
    } else {
        "tid 0: "
    };
    let stated = (report.sustained_intervals.first().copied())
        .or(report.sustained_interval_cycles)
        .unwrap_or(report.frame_interval_cycles) as f64;
    let mut fields = vec![
        ("Fmax", fmax),
        ("Critical path", path_text(&speed.critical_path)),
    ];
    fields.extend(speed.untimed_paths.map(|paths| ("Not timed", paths.into())));
    fields.extend(speed.hold.map(|hold| ("Hold", hold.to_string())));
    let worst = throughput(speed.coded_mbps, speed.payload_mbps, stated);
    fields.push((label, of_first.to_owned() + &worst));
    for (tid, cycles) in report.sustained_intervals.iter().enumerate().skip(1) {
        fields.push(("", format!("tid {tid}: cycles a frame: {cycles}")));
    }
    if let Some(cycles) = (report.sustained_interval_cycles).filter(|_| !speed.codes.is_empty()) {
        fields.push(("", format!("mixed codes: cycles a frame: {cycles}")));
    }
    if let (Some(coded), Some(payload), Some(cycles)) = (
        speed.mean_coded_mbps,
        speed.mean_payload_mbps,
        report.mean_interval_cycles,
    ) {
        let mean = throughput(coded, payload, cycles);
        fields.extend(
            speed
                .codes
                .is_empty()
                .then(|| ("Mean throughput", format!("{mean} at the design point"))),
        );
    }
    for code in &speed.codes {
        let mean = throughput(
            code.mean_coded_mbps,
            code.mean_payload_mbps,
            code.mean_interval_cycles,
        );
        let label = if code.tid == 0 { "Mean throughput" } else { "" };
        fields.push((label, format!("tid {}: {mean}", code.tid)));
    }
    let (time, cycles) = (
        figure(speed.latency_us),
        report.latency_cycles + report.sending_cycles,
    );
    fields.push((
        "Latency",
        format!("{at_most}{time} µs at Fmax, {cycles} cycles"),
    ));
    fields
}

impl fmt::Display for Hold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, slack) = (self.violations, self.worst_slack_ns.abs());
        write!(f, "nextpnr reports {count} hold violations in route.log")?;
        match self.is_missed() {
            true => write!(
                f,
                ", and the worst MISSES by {slack:.2} ns; try another seed"
            ),
            false => write!(
                f,
                ", though by its own delays the worst has {slack:.2} ns to spare"
            ),
        }
    }
}

fn path_text(path: &CriticalPath) -> String {
    let routing = path.routing_ns.map(|ns| format!(" ({ns:.2} in routing)"));
    let (delay, routing) = (path.delay_ns, routing.unwrap_or_default());
    format!("{delay:.2} ns{routing}, from {} to {}", path.from, path.to)
}

/// One row a module, after an empty line.
pub fn module_table(modules: &[ModuleArea]) -> String {
    let heading = [
        modules.first().map_or("LUTs", |row| lut_name(row.area)),
        "FF",
        "RAM",
        "Instances",
        "Module, synthesized alone",
    ];
    let mut table = Table::new(heading, 4..5);
    for row in modules {
        let counts = [row.area.luts, row.area.ff, row.area.bram, row.instances];
        table.push(
            counts
                .iter()
                .map(usize::to_string)
                .chain([row.module.clone()]),
        );
    }
    format!("\n{}", table.text())
}
