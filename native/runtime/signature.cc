#include "runtime/signature.h"

#include <algorithm>
#include <sstream>
#include <stdexcept>

namespace solenoid {
namespace {

using Arguments = std::vector<Argument>;

const Argument* find(const Arguments& list, const std::string& name) {
  const auto found = std::find_if(list.begin(), list.end(),
                                  [&](const Argument& item) { return item.name == name; });
  return found == list.end() ? nullptr : &*found;
}

Arguments parse(const char* text) {
  Arguments list;
  std::istringstream items(text);
  for (std::string item; std::getline(items, item, ',');) {
    Argument argument;
    argument.optional = item.find('?') != std::string::npos;
    for (const char mark : {'?', ':', '*'}) std::replace(item.begin(), item.end(), mark, ' ');
    std::istringstream words(item);
    words >> argument.name >> argument.count >> argument.type;
    if (argument.type.empty()) std::swap(argument.type, argument.count);
    list.push_back(argument);
  }
  return list;
}

// Gives each of an adjoint's items without a type that of the forward op's argument.
void inherit(Arguments& list, const OpDefinition& forward) {
  for (Argument& item : list) {
    if (!item.type.empty()) continue;
    const std::string prefix = item.name.substr(0, 2);
    const Argument* source =
        find(prefix == "g_" ? forward.outputs : forward.inputs,
             prefix == "g_" || prefix == "d_" ? item.name.substr(2) : item.name);
    if (source == nullptr) throw std::invalid_argument(forward.name + " has no " + item.name);
    item = {item.name, source->type, source->count, source->optional};
  }
}

}  // namespace

OpDefinition::OpDefinition(const Signature& signature)
    : name(std::string("Solenoid") + signature.name),
      inputs(parse(signature.inputs)),
      outputs(parse(signature.outputs)),
      attributes(parse("cells: list(int), periodic: list(int)")) {
  for (const Signature* each : {&signature, signature.forward}) {
    if (each == nullptr) continue;
    for (const Argument& attribute : parse(each->attributes)) attributes.push_back(attribute);
  }
  for (Arguments* list : {&inputs, &outputs}) {
    if (signature.forward != nullptr) inherit(*list, OpDefinition(*signature.forward));
    for (const Argument& item : *list) {
      if (!item.count.empty() && find(attributes, item.count) == nullptr) {
        // The default lets a stored graph run that does not know of an optional input.
        attributes.push_back({item.count, item.optional ? "int >= 0 = 0" : "int >= 1", ""});
      }
    }
  }
}

}  // namespace solenoid
