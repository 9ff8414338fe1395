#include "launcher/profile_report.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "base/escape.h"
#include "base/text.h"

namespace scoria::launcher {
namespace {

using observe::kInstructions;
using observe::kInvocations;
using observe::kSubgroupEntries;
using observe::MetricValues;
using observe::ProfileRecord;
using Block = ProfileRecord::Block;

constexpr size_t kShownBlocks = 5;
constexpr size_t kShownSourceBytes = 60;

// Summing invocations and subgroup entries over blocks would count each many times, so they are the entry block's.
MetricValues totals_of(const ProfileRecord& shader) {
  MetricValues totals{};
  MetricValues entry{};
  for (const Block& block : shader.blocks) {
    observe::add_metrics(totals, block.metrics);
    if (block.index == shader.entry_block_index) entry = block.metrics;
  }
  totals[kInvocations] = entry[kInvocations];
  totals[kSubgroupEntries] = entry[kSubgroupEntries];
  return totals;
}

MetricValues totals_of(const Shaders& shaders) {
  MetricValues totals{};
  for (const ProfileRecord& shader : shaders) observe::add_metrics(totals, totals_of(shader));
  return totals;
}

void keep_first_name(std::string& name, const std::string& other) {
  if (name.empty() || (!other.empty() && other < name)) name = other;
}

void merge_into(ProfileRecord& shader, const ProfileRecord& more) {
  keep_first_name(shader.module_name, more.module_name);
  keep_first_name(shader.pipeline_name, more.pipeline_name);
  shader.commands += more.commands;
  for (size_t i = 0; i < std::min(shader.blocks.size(), more.blocks.size()); ++i) {
    observe::add_metrics(shader.blocks[i].metrics, more.blocks[i].metrics);
  }
}

std::string grouped(uint64_t number) {
  std::string digits = std::to_string(number);
  for (size_t position = digits.size(); position > 3; position -= 3) digits.insert(position - 3, ",");
  return digits;
}

std::string counted(uint64_t number, const char* noun) {
  return grouped(number) + " " + noun + (number == 1 ? "" : "s");
}

double ratio(uint64_t part, uint64_t whole) {
  return whole != 0 ? static_cast<double>(part) / static_cast<double>(whole) : 0;
}

std::string shader_heading(const ProfileRecord& shader, uint64_t all_instructions) {
  const MetricValues totals = totals_of(shader);
  std::string text = format_text("\n%5.1f%%  %s shader %s (%s)", 100 * ratio(totals[kInstructions], all_instructions),
                                 printable(shader.stage).c_str(), quoted_text(shader.entry_point).c_str(),
                                 printable(shader.identity).c_str());
  if (!shader.module_name.empty()) text += ", module " + quoted_text(shader.module_name);
  if (!shader.pipeline_name.empty()) text += ", pipeline " + quoted_text(shader.pipeline_name);
  text += "\n        " + counted(totals[kInstructions], "instruction") + " in " +
          counted(totals[kInvocations], "invocation") + " of " + counted(shader.commands, "command");
  text += "\n        " + counted(totals[observe::kBufferLoads], "buffer load") + ", " +
          counted(totals[observe::kBufferStores], "buffer store") + ", " +
          counted(totals[observe::kAtomics], "atomic") + ", " +
          counted(totals[observe::kImageSamples], "image sample") + "\n";
  return text;
}

std::string place_of(const Block& block) {
  if (block.line == 0) return printable(block.function);
  std::string place = format_text("%s:%lu", printable(block.file).c_str(), block.line);
  return block.text.empty() ? place : place + "  " + printable(cut_to_bytes(block.text, kShownSourceBytes));
}

std::string hottest_blocks(const ProfileRecord& shader) {
  std::vector<Block> blocks = shader.blocks;
  std::erase_if(blocks, [](const Block& block) { return block.metrics[kInstructions] == 0; });
  if (blocks.empty()) return {};
  std::ranges::sort(blocks, [](const Block& a, const Block& b) {
    return std::tie(b.metrics[kInstructions], a.index) < std::tie(a.metrics[kInstructions], b.index);
  });
  blocks.resize(std::min(blocks.size(), kShownBlocks));

  const uint64_t shader_instructions = totals_of(shader)[kInstructions];
  std::string text = "        block   share     instructions      invocations  lanes  source\n";
  for (const Block& block : blocks) {
    const MetricValues& metrics = block.metrics;
    text += format_text("        %5lu  %5.1f%%  %15s  %15s  %5.1f  %s\n", block.index,
                        100 * ratio(metrics[kInstructions], shader_instructions),
                        grouped(metrics[kInstructions]).c_str(), grouped(metrics[kInvocations]).c_str(),
                        ratio(metrics[kInvocations], metrics[kSubgroupEntries]), place_of(block).c_str());
  }
  return text;
}

std::string metrics_json(const MetricValues& metrics) {
  std::string json;
  for (size_t i = 0; i < metrics.size(); ++i) {
    json += format_text("%s\"%s\": %lu", i == 0 ? "" : ", ", observe::kMetricNames[i].name, metrics[i]);
  }
  return json;
}

std::string block_json(const Block& block) {
  std::string json = format_text("{\"index\": %lu, %s", block.index, metrics_json(block.metrics).c_str());
  if (!block.function.empty()) json += ", \"function\": " + quoted_text(block.function);
  if (block.line != 0) json += format_text(R"(, "file": %s, "line": %lu)", quoted_text(block.file).c_str(), block.line);
  if (!block.text.empty()) json += ", \"source\": " + quoted_text(block.text);
  return json + "}";
}

std::string shader_json(const ProfileRecord& shader) {
  std::string json = format_text(R"({"id": %s, "stage": %s, "entry_point": %s, "module": %s, "pipeline": %s,)",
                                 quoted_text(shader.identity).c_str(), quoted_text(shader.stage).c_str(),
                                 quoted_text(shader.entry_point).c_str(), quoted_text(shader.module_name).c_str(),
                                 quoted_text(shader.pipeline_name).c_str());
  json += format_text("\n     \"commands\": %lu,\n     \"totals\": {%s},\n     \"blocks\": [", shader.commands,
                      metrics_json(totals_of(shader)).c_str());
  const char* separator = "";
  for (const Block& block : shader.blocks) {
    json += std::exchange(separator, ",") + ("\n       " + block_json(block));
  }
  return json + "]}";
}

}  // namespace

Shaders merge_profiles(const std::vector<std::string>& files) {
  std::map<std::string, ProfileRecord> by_identity;
  for (std::string_view bytes : files) {
    while (const std::optional<ProfileRecord> record = observe::decode_record(bytes)) {
      const auto [entry, is_new] = by_identity.try_emplace(record->identity, *record);
      if (!is_new) merge_into(entry->second, *record);
    }
  }
  std::multimap<uint64_t, ProfileRecord*, std::greater<>> by_cost;
  for (auto& [identity, shader] : by_identity) by_cost.emplace(totals_of(shader)[kInstructions], &shader);
  Shaders shaders;
  for (const auto& [cost, shader] : by_cost) shaders.push_back(std::move(*shader));
  return shaders;
}

std::string profile_text(const Shaders& shaders, size_t shown_shaders) {
  if (shaders.empty()) return "Shader profile: the program ran no shader on Scoria\n";
  const uint64_t instructions = totals_of(shaders)[kInstructions];
  std::string text = "Shader profile: " + counted(shaders.size(), "shader") + " executed " +
                     counted(instructions, "SPIR-V instruction") + "\n";
  for (size_t i = 0; i < std::min(shaders.size(), shown_shaders); ++i) {
    text += shader_heading(shaders[i], instructions) + hottest_blocks(shaders[i]);
  }
  if (shaders.size() > shown_shaders) {
    text += "\n" + counted(shaders.size() - shown_shaders, "cheaper shader") + " left out; --top shows more\n";
  }
  return text;
}

std::string profile_json(const Shaders& shaders) {
  std::string json =
      "{\n  \"version\": 1,\n  \"totals\": {" + metrics_json(totals_of(shaders)) + "},\n  \"shaders\": [";
  const char* separator = "";
  for (const ProfileRecord& shader : shaders) json += std::exchange(separator, ",") + ("\n    " + shader_json(shader));
  return json + "]\n}\n";
}

}  // namespace scoria::launcher
