// A "cell" is 128 bits of a vector register. Shuffles are cheap within a cell and slow across cells, while a load can
// fill any cell at no extra cost. So every four lanes are loaded into a cell of their own, and transposed within it.

#include "compiler/jit/module/transpose.h"

#include <algorithm>
#include <bit>

namespace scoria::jit {
namespace {

constexpr uint32_t kCellWords = 4;

using Rows = std::array<Value, 4>;

// In every cell, picks from the four words of a (0 to 3) and of b (4 to 7).
Value shuffle_cells(Simd& simd, Value a, Value b, const std::array<uint32_t, kCellWords>& picks) {
  const uint32_t length = length_of(a);
  return simd.shuffle(a, b, length, [&](uint32_t i) {
    const uint32_t pick = picks[i % kCellWords];
    return pick / kCellWords * length + i / kCellWords * kCellWords + pick % kCellWords;
  });
}

Rows transpose_cells(Simd& simd, const Rows& rows) {
  const Value low01 = shuffle_cells(simd, rows[0], rows[1], {0, 4, 1, 5});
  const Value high01 = shuffle_cells(simd, rows[0], rows[1], {2, 6, 3, 7});
  const Value low23 = shuffle_cells(simd, rows[2], rows[3], {0, 4, 1, 5});
  const Value high23 = shuffle_cells(simd, rows[2], rows[3], {2, 6, 3, 7});
  return {shuffle_cells(simd, low01, low23, {0, 1, 4, 5}), shuffle_cells(simd, low01, low23, {2, 3, 6, 7}),
          shuffle_cells(simd, high01, high23, {0, 1, 4, 5}), shuffle_cells(simd, high01, high23, {2, 3, 6, 7})};
}

class PartReader {
 public:
  PartReader(Simd& simd, const LanePointers& pointers, uint32_t part)
      : simd_(simd), pointers_(pointers), length_(simd.part_lanes()), first_lane_(part * length_) {}

  Rows read(Type element, uint32_t count) {
    Rows rows{};
    if (element_bits(element) == 32 && window_lanes(count) > 1) return read_group(element, count, 0, length_).vectors;
    const bool broadcasts = pointers_.steps_by(0) && pointers_.run >= length_;
    if (count == 1 || element_bits(element) != 32 || broadcasts) {
      for (uint32_t i = 0; i < count; ++i) rows[i] = read_one(element, i * element_bits(element) / 8);
      return rows;
    }
    if (pointers_.steps_by(0) && pointers_.run >= kCellWords) {
      const Value cells = each_cell([&](uint32_t lane) { return load_cell(lane, count); });
      for (uint32_t i = 0; i < count; ++i) rows[i] = shuffle_cells(simd_, cells, nullptr, {i, i, i, i});
    } else if (count == 2 || (count == 3 && pointers_.run == 1)) {
      const Value low = each_cell([&](uint32_t lane) { return load_pairs(lane); });
      const Value high = each_cell([&](uint32_t lane) { return load_pairs(lane + 2); });
      rows = {shuffle_cells(simd_, low, high, {0, 2, 4, 6}), shuffle_cells(simd_, low, high, {1, 3, 5, 7})};
      if (count == 3) rows[2] = read_one(element, 8);
    } else {
      for (uint32_t i = 0; i < 4; ++i) rows[i] = each_cell([&](uint32_t lane) { return load_cell(lane + i, count); });
      rows = transpose_cells(simd_, rows);
    }
    for (uint32_t i = 0; i < count; ++i) rows[i] = simd_.as(rows[i], element);
    return rows;
  }

 private:
  Type cell_type() const { return vector_of(simd_.f32(), kCellWords); }

  Value load(Type type, uint32_t lane, uint32_t byte = 0) {
    return load_with_flags(simd_, type, pointers_.at(simd_, first_lane_ + lane, byte), pointers_.flags);
  }

  Value each_cell(FunctionRef<Value(uint32_t first_lane)> cell) {
    return simd_.concatenate(length_ / kCellWords, [&](uint32_t i) { return cell(i * kCellWords); });
  }

  // Word i of lane j of a group of lanes is element first[i] + j * step of vectors[i].
  struct Group {
    Rows vectors;
    std::array<uint32_t, 4> first;
    uint32_t step;
  };

  uint32_t run_words(uint32_t count) const { return (pointers_.run - 1) * pointers_.stride_bytes / 4 + count; }

  // With AVX-512, one instruction picks any words from two registers. So lanes that lie close together are best read by
  // whole registers, or windows. Gives how many lanes fit in one, or 0 if that is no help.
  uint32_t window_lanes(uint32_t count) const {
    const uint32_t step = pointers_.stride_bytes / 4;
    if (!simd_.target().mask_registers || (pointers_.flags & ir::kVolatile) != 0 || pointers_.stride_bytes % 4 != 0 ||
        step < 2 || run_words(count) < length_) {
      return 0;
    }
    // Half the lanes at most, as it is joining two groups that puts the words in order.
    return std::min({std::bit_floor((length_ - count) / step + 1), pointers_.run, length_ / 2});
  }

  // Joins windows two by two, with as many of the words in each register as fit.
  Group read_group(Type element, uint32_t count, uint32_t lane, uint32_t lanes) {
    if (lanes == window_lanes(count)) {
      // The last window of a run starts early, so that it ends with the last lane.
      const uint32_t step = pointers_.stride_bytes / 4;
      const uint32_t start = (first_lane_ + lane) % pointers_.run * step;
      const uint32_t early = start - std::min(start, run_words(count) - length_);
      const Value from = simd_.offset_by(pointers_.at(simd_, first_lane_ + lane), -4 * int64_t{early});
      const Value window = load_with_flags(simd_, vector_of(element, length_), from, pointers_.flags);
      return {{window, window, window, window}, {early, early + 1, early + 2, early + 3}, step};
    }
    const uint32_t half = lanes / 2;
    const std::array halves{read_group(element, count, lane, half), read_group(element, count, lane + half, half)};
    const uint32_t words_per_vector = length_ / lanes;
    Group joined{.step = 1};
    for (uint32_t word = 0; word < count; ++word) {
      joined.first[word] = word % words_per_vector * lanes;
      const auto source = [&](uint32_t i) {
        const Group& group = halves[i % lanes / half];
        return i % lanes / half * length_ + group.first[std::min(word + i / lanes, count - 1)] + i % half * group.step;
      };
      joined.vectors[word] = word % words_per_vector != 0
                                 ? joined.vectors[word - 1]
                                 : simd_.shuffle(halves[0].vectors[word], halves[1].vectors[word], length_, source);
    }
    return joined;
  }

  Value read_one(Type element, uint32_t byte) {
    const uint32_t bytes = element_bits(element) / 8;
    const uint32_t run = std::min(pointers_.run, length_);
    if (pointers_.steps_by(bytes)) {
      return simd_.concatenate(length_ / run, [&](uint32_t i) { return load(vector_of(element, run), i * run, byte); });
    }
    if (pointers_.steps_by(0)) {
      return simd_.concatenate(length_ / run,
                               [&](uint32_t i) { return simd_.splat(load(element, i * run, byte), run); });
    }
    if (pointers_.steps_by(2 * bytes) && run == length_) {
      // The second load starts one element early, so that it ends with the last lane.
      const Value low = load(vector_of(element, length_), 0, byte);
      const Value high = load(vector_of(element, length_), length_ / 2 - 1, byte + bytes);
      return simd_.shuffle(low, high, length_, [&](uint32_t i) { return 2 * i + (i >= length_ / 2 ? 1 : 0); });
    }
    // Inserting a float from memory takes one operation; an integer takes two.
    const Type moved = bytes == 4 ? simd_.f32() : element;
    return simd_.as(simd_.make_vector(length_, [&](uint32_t lane) { return load(moved, lane, byte); }), element);
  }

  // The first `count` words of the cell are the lane's.
  Value load_cell(uint32_t lane, uint32_t count) {
    const bool next_lane_follows = pointers_.stride_bytes >= 4 && (first_lane_ + lane + 1) % pointers_.run != 0;
    if (count == 4 || (count == 3 && next_lane_follows)) return load(cell_type(), lane);
    const Value pair = simd_.reinterpret(simd_.splat(load(simd_.f64(), lane), 2), cell_type());
    if (count == 2) return pair;
    return shuffle_cells(simd_, pair, simd_.splat(load(simd_.f32(), lane, 8), kCellWords), {0, 1, 6, 3});
  }

  // Two words of this lane and two of the next.
  Value load_pairs(uint32_t lane) {
    if (pointers_.steps_by(8)) return load(cell_type(), lane);
    return simd_.reinterpret(simd_.make_vector(2, [&](uint32_t i) { return load(simd_.f64(), lane + i); }),
                             cell_type());
  }

  Simd& simd_;
  const LanePointers& pointers_;
  uint32_t length_;
  uint32_t first_lane_;
};

// Row i has, in its cells, the words of lanes i, i + 4 and so on.
Rows rows_of_lanes(Simd& simd, const Fields& fields, uint32_t part) {
  Rows rows{};
  for (uint32_t i = 0; i < 4; ++i) rows[i] = simd.as(fields.values[std::min(i, fields.count - 1)][part], simd.f32());
  return transpose_cells(simd, rows);
}

Value cell_of_lane(Simd& simd, const Rows& rows, uint32_t lane) {
  return simd.slice(rows[lane % kCellWords], lane / kCellWords * kCellWords, kCellWords);
}

void write_part(Simd& simd, const LanePointers& pointers, const Fields& fields, uint32_t part) {
  const bool by_cells = fields.count > 1 && fields.element_bytes() == 4;
  const Rows rows = by_cells ? rows_of_lanes(simd, fields, part) : Rows{};
  for (uint32_t lane = 0; lane < simd.part_lanes(); ++lane) {
    const auto store = [&](Value value, uint32_t byte) {
      store_with_flags(simd, value, pointers.at(simd, part * simd.part_lanes() + lane, byte), pointers.flags);
    };
    if (!by_cells) {
      for (uint32_t i = 0; i < fields.count; ++i) {
        store(simd.extract(fields.values[i][part], lane), i * fields.element_bytes());
      }
      continue;
    }
    const Value cell = cell_of_lane(simd, rows, lane);
    if (fields.count == 4) {
      store(cell, 0);
      continue;
    }
    store(simd.extract(simd.reinterpret(cell, vector_of(simd.f64(), 2)), uint32_t{0}), 0);
    if (fields.count == 3) store(simd.extract(cell, 2), 8);
  }
}

}  // namespace

Fields read_fields(Simd& simd, const LanePointers& pointers, Type element, uint32_t count) {
  Fields fields{.count = count};
  for (uint32_t part = 0; part < simd.part_count(); ++part) {
    const Rows rows = PartReader(simd, pointers, part).read(element, count);
    for (uint32_t i = 0; i < count; ++i) {
      fields.values[i].items[part] = rows[i];
      fields.values[i].count = simd.part_count();
    }
  }
  return fields;
}

void write_fields(Simd& simd, const LanePointers& pointers, const Fields& fields) {
  for (uint32_t part = 0; part < simd.part_count(); ++part) write_part(simd, pointers, fields, part);
}

Value interleave(Simd& simd, const Fields& fields, uint32_t part) {
  const uint32_t length = simd.part_lanes();
  const uint32_t count = fields.count;
  const auto field = [&](uint32_t i) { return fields.values[std::min(i, count - 1)][part]; };
  if (count == 1) return field(0);
  if (count == 4 && fields.element_bytes() == 4 && simd.target().mask_registers) {
    // Two rounds of picking from two registers: single words into pairs, and those into fours.
    const auto zip = [&](Value a, Value b, uint32_t half, uint32_t words) {
      return simd.shuffle(a, b, length, [&](uint32_t i) {
        return i / words % 2 * length + half * length / 2 + i / (2 * words) * words + i % words;
      });
    };
    return simd.concatenate(4, [&](uint32_t i) {
      return zip(zip(field(0), field(1), i / 2, 1), zip(field(2), field(3), i / 2, 1), i % 2, 2);
    });
  }
  if (count == 4 && fields.element_bytes() == 4) {
    const Rows rows = rows_of_lanes(simd, fields, part);
    return simd.concatenate(length, [&](uint32_t lane) { return cell_of_lane(simd, rows, lane); });
  }
  const uint32_t half = count == 2 ? 1 : 2;
  const Value low = simd.concatenate(half, field);
  const Value high = simd.concatenate(half, [&](uint32_t i) { return field(half + i); });
  return simd.shuffle(low, high, count * length, [&](uint32_t i) { return i % count * length + i / count; });
}

}  // namespace scoria::jit
