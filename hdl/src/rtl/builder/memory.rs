//! RAMs and ROMs.

use super::Builder;
use crate::rtl::expr::{Expr, cat};
use crate::rtl::memory::{ReadPort, RomRow, WritePort, size_names};
use crate::rtl::module::{Driver, LocalValue};

impl Builder {
    /// A RAM with a word for every address. The word read arrives a clock later.
    ///
    /// Reading the word that is being written gives an undefined result, as block RAM does. The
    /// simulator returns the complement of the old word then, so that relying on it fails a test.
    pub fn ram(&mut self, name: &str, write: WritePort, read: ReadPort) -> Expr {
        self.ram_in(name, write, read, false)
    }

    /// As [`ram`](Self::ram). With `in_block` it asks synthesis for a RAM block, however few its words.
    pub(crate) fn ram_in(
        &mut self,
        name: &str,
        write: WritePort,
        read: ReadPort,
        in_block: bool,
    ) -> Expr {
        assert_eq!(
            write.address.width(),
            read.address.width(),
            "the addresses of {name}"
        );
        let data_name = format!("{name}_data");
        if read.address.width() == 0 || write.data.width() == 0 {
            let word = self.latch(name, write.data, write.enable);
            return self.latch(data_name, word, read.enable);
        }
        self.claim(name);
        let data = self.reg(data_name, write.data.width());
        let [width, depth] = size_names(name);
        self.name_width(&data, &width, &format!("The bits in a word of {name}"));
        let words = LocalValue::Size(1 << read.address.width());
        self.add_local(&depth, words, &format!("The words in {name}"));
        self.define(
            &data,
            data.width(),
            Driver::Ram {
                write,
                read,
                in_block,
            },
        );
        data
    }

    /// A ROM whose word arrives a clock later, as one value for each field. Words past the end are zero.
    pub fn rom(&mut self, name: &str, address: &Expr, rows: Vec<RomRow>) -> Vec<Expr> {
        let widths = |row: &RomRow| row.fields.iter().map(Expr::width).collect::<Vec<_>>();
        let layout = widths(&rows[0]);
        assert!(
            rows.iter().all(|row| widths(row) == layout),
            "the rows of {name} differ"
        );
        assert!(
            rows.len() <= 1 << address.width(),
            "{name} has too many rows"
        );
        if rows.len() == 1 {
            return rows[0].fields.clone();
        }
        let mut word = self.reg(name, cat(&rows[0].fields).width());
        self.define(
            &word,
            word.width(),
            Driver::Rom {
                address: address.clone(),
                rows,
            },
        );
        let next_field = |width| {
            let field;
            (field, word) = word.split(width);
            field
        };
        layout.into_iter().map(next_field).collect()
    }
}
