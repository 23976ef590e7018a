//! Verilator. The core becomes a shared library, so that a clock costs one function call.

mod build;
mod cache;

use std::ffi::{CStr, CString, c_char, c_void};
use std::path::Path;
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, PoisonError};

use libloading::Library;

use super::CosimError;
use super::device::{Device, Inputs, Outputs};
use super::ports::Ports;
use super::sources::Staged;

pub(super) use build::find_tools;

type Open = unsafe extern "C" fn(i32, *const c_char) -> Option<NonNull<c_void>>;
type Clock =
    unsafe extern "C" fn(NonNull<c_void>, &u128, *const u64, &mut u64, *mut u64) -> *const c_char;
type Finish = unsafe extern "C" fn(NonNull<c_void>) -> *const c_char;
type Close = unsafe extern "C" fn(NonNull<c_void>);

/// A core's sources, and its builds without and with tracing. Each is made when first needed.
pub(super) struct Program {
    staged: Staged,
    ports: Ports,
    models: Mutex<[Option<Arc<Model>>; 2]>,
}

impl Program {
    pub fn new(staged: Staged, ports: Ports) -> Result<Self, CosimError> {
        build::find_tools()?;
        Ok(Self {
            staged,
            ports,
            models: Mutex::default(),
        })
    }

    pub fn start(&self, seed: u64, vcd: Option<&Path>) -> Result<Instance, CosimError> {
        let traced = vcd.is_some();
        let mut models = self.models.lock().unwrap_or_else(PoisonError::into_inner);
        match &mut models[usize::from(traced)] {
            Some(model) => model,
            unbuilt => unbuilt.insert(Model::compile(&self.staged, self.ports, traced)?),
        }
        .start(seed, vcd)
    }
}

/// A loaded core, and the functions of shim.cpp.
struct Model {
    open: Open,
    clock: Clock,
    finish: Finish,
    close: Close,
    ports: Ports,
    _library: Library,
}

impl Model {
    /// Builds the core, or finds it in the cache. Only a `traced` one writes waveforms.
    fn compile(staged: &Staged, ports: Ports, traced: bool) -> Result<Arc<Self>, CosimError> {
        let path = build::library(staged, traced)?;
        // SAFETY: the library was built from shim.cpp, whose functions have these types.
        let load = || unsafe {
            let library = Library::new(&path)?;
            Ok(Arc::new(Self {
                open: *library.get("tripolar_open")?,
                clock: *library.get("tripolar_clock")?,
                finish: *library.get("tripolar_finish")?,
                close: *library.get("tripolar_close")?,
                ports,
                _library: library,
            }))
        };
        load().map_err(|error: libloading::Error| {
            let cause = std::error::Error::source(&error).unwrap_or(&error);
            CosimError::Stopped(format!(
                "cannot load {} ({cause}); delete it, or set TRIPOLAR_CACHE to another folder",
                path.display()
            ))
        })
    }

    fn start(self: &Arc<Self>, seed: u64, vcd: Option<&Path>) -> Result<Instance, CosimError> {
        let failed = || CosimError::Stopped("the verilated core did not start".into());
        let vcd = vcd.unwrap_or(Path::new("")).as_os_str().as_encoded_bytes();
        let vcd = CString::new(vcd).map_err(|_| failed())?;
        // Verilator takes a seed of zero to mean a different one each run.
        let seed = (seed % i32::MAX as u64) as i32 + 1;
        // SAFETY: the path ends in a zero byte and outlives the call.
        let handle = unsafe { (self.open)(seed, vcd.as_ptr()) }.ok_or_else(failed)?;
        let model = Arc::clone(self);
        Ok(Instance { model, handle })
    }
}

/// One simulation. Verilator ties it to the thread that started it; `handle` keeps it there.
pub(super) struct Instance {
    model: Arc<Model>,
    handle: NonNull<c_void>,
}

impl Device for Instance {
    fn clock(&mut self, inputs: &Inputs, outputs: &mut Outputs) -> Result<(), CosimError> {
        assert!(64 * inputs.s_data.len() >= self.model.ports.in_bits());
        assert!(64 * outputs.m_data.len() >= self.model.ports.out_width());
        // SAFETY: the handle is live, and both buffers cover the ports that pins.v was built with.
        let error = unsafe {
            (self.model.clock)(
                self.handle,
                &inputs.control,
                inputs.s_data.as_ptr(),
                &mut outputs.status,
                outputs.m_data.as_mut_ptr(),
            )
        };
        self.outcome(error)
    }

    fn finish(self: Box<Self>) -> Result<(), CosimError> {
        // SAFETY: the handle is live.
        self.outcome(unsafe { (self.model.finish)(self.handle) })
    }
}

impl Instance {
    /// Reads what the latest call on this instance returned.
    fn outcome(&self, error: *const c_char) -> Result<(), CosimError> {
        if error.is_null() {
            return Ok(());
        }
        // SAFETY: the instance keeps this string until the next call.
        let cause = unsafe { CStr::from_ptr(error) }.to_string_lossy();
        Err(CosimError::Stopped(format!(
            "Verilator ended the simulation early: {cause}"
        )))
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { (self.model.close)(self.handle) }
    }
}
