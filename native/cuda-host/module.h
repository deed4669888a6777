// A loaded PTX module: its entry points, each paired with the kernel of that name.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <map>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "cuda-host/stand_in.h"

namespace stand_in {

struct Function {
  const Kernel* kernel = nullptr;
  std::vector<std::size_t> parameter_sizes;
  std::uint64_t most_threads = 1024;
};

using Module = std::map<std::string, Function>;

// Reads a declaration such as ".param .u32 name" or ".param .align 8 .b8 name[40]".
inline std::size_t parameter_size(const std::string& line) {
  const char* type = line.c_str() + line.rfind('.');
  const std::size_t bracket = line.find('[');
  const std::size_t count =
      bracket == std::string::npos ? 1 : std::strtoul(&line[bracket + 1], nullptr, 10);
  return std::strtoul(type + 2, nullptr, 10) / 8 * count;
}

// Nothing, unless every entry was compiled in too, with parameters of the same sizes.
inline std::optional<Module> read_module(const char* ptx) {
  const std::string entry = ".visible .entry ";
  Module module;
  Function* header = nullptr;
  std::istringstream lines(ptx);
  for (std::string line; std::getline(lines, line);) {
    if (line.rfind(entry, 0) == 0) {
      header = &module[line.substr(entry.size(), line.find('(') - entry.size())];
    } else if (line == "{") {
      header = nullptr;
    } else if (header != nullptr && line.find(".param ") != std::string::npos) {
      header->parameter_sizes.push_back(parameter_size(line));
    } else if (header != nullptr && line.rfind(".maxntid ", 0) == 0) {
      header->most_threads = std::strtoul(&line[line.find(' ')], nullptr, 10);
    }
  }
  for (auto& [name, function] : module) {
    const auto kernel = kernels().find(name);
    if (kernel == kernels().end() || kernel->second.parameter_sizes != function.parameter_sizes)
      return std::nullopt;
    function.kernel = &kernel->second;
  }
  return module.empty() ? std::nullopt : std::optional(module);
}

}  // namespace stand_in
