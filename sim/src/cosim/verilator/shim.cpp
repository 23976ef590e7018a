// The C interface through which tripolar clocks a verilated core.
#include <cstdint>
#include <cstring>
#include <exception>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>

#include "Vpins.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

// Verilator's own handlers would end the process that loaded this library.
void vl_fatal(const char*, int, const char*, const char* message) {
    throw std::runtime_error(message);
}
void vl_finish(const char*, int, const char*) { throw std::runtime_error("$finish was called"); }

namespace {

constexpr uint64_t HALF_PERIOD_PS = 5000;

// Verilator seeds its power-up values through state that all threads share.
std::mutex lifetime;

struct Instance {
    VerilatedContext context;
    std::unique_ptr<Vpins> pins;
    std::string error;
#if VM_TRACE
    VerilatedVcdC waveform;
#endif

    void half_clock(bool level) {
        pins->clk = level;
        pins->eval();
#if VM_TRACE
        waveform.dump(context.time());
#endif
        context.timeInc(HALF_PERIOD_PS);
    }

    void close_waveform() {
#if VM_TRACE
        waveform.close();
#endif
    }

    template <typename Action>
    const char* attempt(Action action) {
        try {
            action();
            return nullptr;
        } catch (const std::exception& thrown) {
            error = thrown.what();
            return error.c_str();
        }
    }
};

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

void* tripolar_open(int32_t seed, [[maybe_unused]] const char* waveform) {
    const std::lock_guard<std::mutex> guard(lifetime);
    try {
        auto self = std::make_unique<Instance>();
        self->context.threads(1);
        self->context.randReset(2);
        self->context.randSeed(seed);
        self->context.traceEverOn(VM_TRACE);
        self->pins = std::make_unique<Vpins>(&self->context);
#if VM_TRACE
        self->pins->trace(&self->waveform, 99);
        self->waveform.open(waveform);
#endif
        return self.release();
    } catch (const std::exception&) {
        return nullptr;
    }
}

// Returns null, or why the simulation stopped. The data are little-endian 64-bit words.
const char* tripolar_clock(void* handle, const uint64_t* control, const uint64_t* s_data,
                           uint64_t* status, uint64_t* m_data) {
    auto* self = static_cast<Instance*>(handle);
    Vpins& pins = *self->pins;
    return self->attempt([&] {
        std::memcpy(static_cast<void*>(&pins.control), control, sizeof pins.control);
        std::memcpy(static_cast<void*>(&pins.s_data), s_data, sizeof pins.s_data);
        self->half_clock(false);
        *status = pins.status;
        std::memcpy(m_data, &pins.m_data, sizeof pins.m_data);
        self->half_clock(true);
    });
}

// Completes the waveform. Returns null, or why it could not be written.
const char* tripolar_finish(void* handle) {
    auto* self = static_cast<Instance*>(handle);
    return self->attempt([&] { self->close_waveform(); });
}

void tripolar_close(void* handle) {
    const std::lock_guard<std::mutex> guard(lifetime);
    // The destructor would try a failed write again, and could only abort.
    if (!tripolar_finish(handle)) delete static_cast<Instance*>(handle);
}
}
#pragma GCC visibility pop
