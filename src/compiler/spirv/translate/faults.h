#pragma once

#include "compiler/spirv/translate/translator.h"

// Code that stops a shader and leaves the reason in the thread's context.
namespace scoria::spirv {

// Stops unless all that a physical pointer points to is live device memory. Does nothing for other pointers.
void check_address(Translator& translator, const Pointer& pointer, bool writes);

// The same for a uniform range of addresses.
void check_range(Translator& translator, const ir::U64& address, const ir::U64& size_bytes, bool writes);

// With SCORIA_CHECK=bounds, stops if that many bytes are not all inside the pointer's buffer.
void report_if_out_of_bounds(Translator& translator, const Pointer& pointer, uint32_t size_bytes, bool writes);

// For when a function of the driver has failed, and has said why: names the current instruction, and stops.
void stop_here(Translator& translator);

// Stops if the thread has been interrupted, naming the loop or call at that site.
void poll_at(Translator& translator, Site site);

}  // namespace scoria::spirv
