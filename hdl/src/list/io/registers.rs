//! The AXI4-Lite port of a core whose codes can be written at run time.

use super::traffic::{NOTICE_CLOCKS, Traffic};
use crate::datapath::select::{choose, one_hot};
use crate::list::tables::catalog::Catalog;
use crate::list::tables::loadable::{CONTROL, SEAL, Space, WORD_BITS, Write};
use crate::list::tables::seal::absorbed;
use crate::rtl::{Builder, Bundle, Expr, Field, Layout, bundle, cat, pack};

bundle! {
    /// What the master drives of the port.
    struct Master {
        /// The byte address to write.
        awaddr,
        /// An address is on offer.
        awvalid,
        /// The word to write.
        wdata,
        /// Its bytes; a write of only some is refused.
        wstrb,
        /// A word is on offer.
        wvalid,
        /// The master takes the response.
        bready,
        /// The byte address of a tid's control word.
        araddr,
        /// An address is on offer.
        arvalid,
        /// The master takes the answer.
        rready,
    }
}

bundle! {
    /// What the core drives of it.
    struct Slave {
        /// The core takes the address.
        awready,
        /// The core takes the word.
        wready,
        /// OKAY, or SLVERR for a write that was refused.
        bresp,
        /// A response is on offer.
        bvalid,
        /// The core takes the address.
        arready,
        /// Bit 0: the tid is in use; bit 1: a whole code has been loaded for it.
        rdata,
        /// OKAY, or SLVERR for any other address.
        rresp,
        /// An answer is on offer.
        rvalid,
    }
}

bundle! {
    /// What the block tells the rest of the core.
    pub struct Codes {
        /// For each tid, whether it is in use.
        defined,
        /// For each tid, whether its code is in RAM.
        loaded,
        /// Writes to the tables.
        load,
    }
}

bundle! {
    /// The block's inputs.
    struct Inputs {
        /// From the core.
        traffic: Traffic,
        /// From the port.
        master: Master,
    }
}

bundle! {
    /// The block's outputs.
    struct Outputs {
        /// To the port.
        slave: Slave,
        /// To the core.
        codes: Codes,
    }
}

/// Adds the port to the top module `m`, and the block behind it.
pub fn connect(m: &mut Builder, catalog: &Catalog, space: &Space, traffic: Traffic) -> Codes {
    let (master, slave) = declare(m, Layout::of(&space.address()).width());
    let outputs = registers(m, catalog, space, &Inputs { traffic, master });
    for ((_, port), (_, value)) in slave.fields().into_iter().zip(outputs.slave.fields()) {
        m.drive(port, value);
    }
    outputs.codes
}

/// The top module's ports, channel by channel. Its outputs are still to be driven.
fn declare(m: &mut Builder, address_bits: usize) -> (Master, Slave) {
    let (i, o) = (
        Master::from_fn(|field| field),
        Slave::from_fn(|field| field),
    );
    let name = |field: Field| format!("s_axil_{}", field.name);
    let input = |m: &mut Builder, field, width| m.input(&name(field), width, field.doc());
    let output = |m: &mut Builder, field, width| m.forward_output(&name(field), width, field.doc());
    let awaddr = input(m, i.awaddr, address_bits);
    let (awvalid, awready) = (input(m, i.awvalid, 1), output(m, o.awready, 1));
    let wdata = input(m, i.wdata, WORD_BITS);
    let wstrb = input(m, i.wstrb, WORD_BITS / 8);
    let (wvalid, wready) = (input(m, i.wvalid, 1), output(m, o.wready, 1));
    let bresp = output(m, o.bresp, 2);
    let (bvalid, bready) = (output(m, o.bvalid, 1), input(m, i.bready, 1));
    let araddr = input(m, i.araddr, address_bits);
    let (arvalid, arready) = (input(m, i.arvalid, 1), output(m, o.arready, 1));
    let (rdata, rresp) = (output(m, o.rdata, WORD_BITS), output(m, o.rresp, 2));
    let (rvalid, rready) = (output(m, o.rvalid, 1), input(m, i.rready, 1));
    (
        Master {
            awaddr,
            awvalid,
            wdata,
            wstrb,
            wvalid,
            bready,
            araddr,
            arvalid,
            rready,
        },
        Slave {
            awready,
            wready,
            bresp,
            bvalid,
            arready,
            rdata,
            rresp,
            rvalid,
        },
    )
}

fn registers(parent: &mut Builder, catalog: &Catalog, space: &Space, outer: &Inputs) -> Outputs {
    let widths = space.address();
    let doc = format!(
        "Takes the words of a code over AXI4-Lite. An address is {}.\n\
         Table {CONTROL} is a tid's control word: 0 takes it out of use, and 1 puts it back if its code is whole.\n\
         Table {SEAL} is the seal that makes a loaded code whole.",
        Layout::of(&widths)
    );
    let mut m = Builder::new("registers", doc);
    let Inputs { traffic, master } = m.inputs_for(outer);
    let rst = &traffic.rst;
    let tids = Tids::declare(&mut m, 1 << space.tid_bits);

    m.comment("One write at a time. One that is refused changes nothing.");
    let [busy, accept, bvalid] =
        ["busy_reg", "accept_reg", "bvalid_reg"].map(|name| m.reg(name, 1));
    m.update(
        &accept,
        &master.awvalid & &master.wvalid & !&busy & !&accept,
    )
    .reset(rst, 0);
    m.update(&busy, &accept | (&busy & !(&bvalid & &master.bready)))
        .reset(rst, 0);
    let address = m.latch("address_reg", &master.awaddr, &accept);
    let data = m.latch("data_reg", &master.wdata, &accept);
    let partial = m.latch("partial_reg", (!&master.wstrb).any(), &accept);
    let target = m.unpack("target", &address, &widths);
    let is_control = m.wire("is_control", target.table.is(CONTROL));
    let is_mapped = m.wire("is_mapped", space.is_mapped(&target));
    let too_soon = is_control.select(
        data.bit(0) & !flag(&tids.whole, &target.tid),
        flag(&tids.in_use, &target.tid),
    );
    let checking = m.strobe("checking_reg", &accept, rst);
    let refused = m.latch("refused_reg", partial | !is_mapped | too_soon, &checking);
    let checked = m.strobe("checked_reg", checking, rst);
    let write = m.wire("write", &checked & !&refused);
    let control = m.wire("control", &write & &is_control);
    let filling = m.wire("filling", &write & !&is_control);

    m.comment("The seal's sum starts at a write of 0, and takes each address and then its word.");
    let summing = m.strobe("summing_reg", &filling, rst);
    let sum = m.reg("sum_reg", WORD_BITS);
    let mixed = m.wire(
        "mixed",
        &sum ^ summing.select(&data, address.resize(WORD_BITS)),
    );
    m.update(&sum, absorbed(&mixed))
        .when(&filling | &summing)
        .reset(
            rst | (&control & !data.bit(0)),
            space.seed(&catalog.shape) as usize,
        );
    let seals = m.pipe("seals_reg", target.table.is(SEAL) & sum.equals(&data));
    let summed = m.strobe("summed_reg", summing, rst);

    m.comment("The tids of the core's own designs are in use from reset, and whole until a write.");
    let chosen = m.wire("chosen", one_hot(&target.tid, tids.whole.width()));
    let own = catalog.codes.len();
    for (name, flags, from_reset, value, enable) in [
        ("in_use", &tids.in_use, own, data.bit(0), &control),
        ("whole", &tids.whole, own, seals, &summed),
        ("loaded", &tids.loaded, 0, true.into(), &filling),
    ] {
        // A register holds how the flags differ from those after a reset.
        let initial = Expr::ones(from_reset).resize(flags.width());
        let changed = m.reg(format!("{name}_changed_reg"), flags.width());
        m.drive(flags, &changed ^ &initial);
        let next = (flags & !&chosen) | chosen.mask(&value);
        m.update(&changed, next ^ initial)
            .when(enable)
            .reset(rst, 0);
    }

    let holds = traffic.holds(&mut m, catalog.shape.most_inside(), &target.tid);
    m.comment("Taking a tid out of use is answered when its frames have left.");
    let waits = m.wire("waits", holds & is_control & !data.bit(0) & !&refused);
    let settled = (1..NOTICE_CLOCKS).fold(checked, |strobe, i| {
        m.strobe(format!("settling{i}_reg"), strobe, rst)
    });
    let owed = m.reg("owed_reg", 1);
    m.update(&owed, settled | (&owed & &waits)).reset(rst, 0);
    m.update(&bvalid, (owed & !waits) | (&bvalid & !&master.bready))
        .reset(rst, 0);

    let read = status(&mut m, rst, &master, space, &tids);
    m.comment("");
    let slave = Slave {
        awready: accept.clone(),
        wready: accept,
        bresp: response(refused),
        bvalid,
        arready: read.arready,
        rdata: read.rdata,
        rresp: response(read.refused),
        rvalid: read.rvalid,
    };
    let codes = Codes {
        defined: tids.in_use,
        loaded: tids.loaded,
        load: pack(&Write {
            data,
            address,
            write,
        }),
    };
    m.finish_in(parent, "registers", outer, Outputs { slave, codes })
}

/// A flag for each tid.
struct Tids {
    /// Its frames are decoded.
    in_use: Expr,
    /// Its code may be put to use: it is the core's own, or the last write to its tables sealed it.
    whole: Expr,
    /// Its tables have been written.
    loaded: Expr,
}

impl Tids {
    fn declare(m: &mut Builder, count: usize) -> Self {
        let [in_use, whole, loaded] =
            ["tids_in_use", "tids_whole", "tids_loaded"].map(|name| m.forward(name, count));
        Self {
            in_use,
            whole,
            loaded,
        }
    }
}

fn flag(flags: &Expr, tid: &Expr) -> Expr {
    choose(tid, &flags.pieces(flags.width()))
}

/// OKAY, or SLVERR.
fn response(refused: Expr) -> Expr {
    cat([false.into(), refused])
}

/// What answers a read.
struct Status {
    arready: Expr,
    rvalid: Expr,
    rdata: Expr,
    refused: Expr,
}

fn status(m: &mut Builder, rst: &Expr, master: &Master, space: &Space, tids: &Tids) -> Status {
    m.comment("A read tells whether a tid is in use, and whether it has a whole code in RAM.");
    let [arready, rvalid] = ["arready_reg", "rvalid_reg"].map(|name| m.reg(name, 1));
    m.update(&arready, &master.arvalid & !&arready & !&rvalid)
        .reset(rst, 0);
    m.update(&rvalid, &arready | (&rvalid & !&master.rready))
        .reset(rst, 0);
    let asked = m.unpack("asked", &master.araddr, &space.address());
    let is_readable = m.wire(
        "is_readable",
        asked.table.is(CONTROL) & !cat([asked.byte, asked.chunk, asked.row]).any(),
    );
    let flags = [&tids.in_use, &(&tids.whole & &tids.loaded)].map(|flags| flag(flags, &asked.tid));
    let rdata = m.latch("status_reg", cat(flags).mask(&is_readable), &arready);
    Status {
        refused: m.latch("unreadable_reg", !is_readable, &arready),
        rdata: rdata.resize(WORD_BITS),
        arready,
        rvalid,
    }
}
