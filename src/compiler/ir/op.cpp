#include "compiler/ir/op.h"

#include <iterator>

namespace scoria::ir {

const char* name(Op op) {
  static constexpr const char* kNames[] = {
      "const",         "arguments",   "context",     "scratch",      "data",          "lane_index",
      "lane_const",    "add",         "sub",         "mul",          "mul_hi_u",      "mul_hi_s",
      "div_u",         "div_s",       "rem_u",       "rem_s",        "and",           "or",
      "xor",           "not",         "shl",         "shr_u",        "shr_s",         "min_u",
      "min_s",         "max_u",       "max_s",       "pop_count",    "leading_zeros", "trailing_zeros",
      "add16x2",       "sub16x2",     "mul16x2",     "mul_hi_u16x2", "mul_round16x2", "dot16x2",
      "fadd",          "fsub",        "fmul",        "fdiv",         "fma",           "fneg",
      "fabs",          "fmin",        "fmax",        "sqrt",         "floor",         "ceil",
      "trunc",         "round_even",  "eq",          "ne",           "lt_u",          "lt_s",
      "le_u",          "le_s",        "feq",         "fne",          "flt",           "fle",
      "select",        "bitcast",     "zero_extend", "sign_extend",  "narrow",        "s_to_f",
      "u_to_f",        "f_to_s",      "f_to_u",      "trunc_to_int", "round_to_int",  "fconvert",
      "pack_half",     "unpack_half", "ballot",      "any",          "read_lane",     "shuffle",
      "fill_inactive", "splat",       "get",         "set",          "load",          "result",
      "store",         "atomic",      "fence",       "block",        "loop",          "if",
      "else",          "end",         "break",       "poll",         "suspend",       "stop",
      "call",          "count"};
  static_assert(std::size(kNames) == kOpCount);
  return kNames[static_cast<uint32_t>(op)];
}

const char* name(Type type) {
  static constexpr const char* kNames[] = {"void", "bool", "i32", "i64", "f32", "f64"};
  return kNames[static_cast<uint32_t>(type)];
}

}  // namespace scoria::ir
