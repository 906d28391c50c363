#include "mapping/ical/component.h"

#include <algorithm>

#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

void fold(std::string_view line, std::string& out) {
    constexpr std::size_t longest = 75;
    for (std::size_t room = longest; line.size() > room; room = longest - 1) {
        std::size_t cut = room;
        while (cut > 1 && (static_cast<unsigned char>(line[cut]) & 0xC0U) == 0x80U) --cut;
        out.append(line.substr(0, cut)).append("\r\n ");
        line.remove_prefix(cut);
    }
    out.append(line).append("\r\n");
}

std::string decodeParameter(std::string_view value) {
    if (std::none_of(value.begin(), value.end(), [](char c) { return c == '^' || c == '"'; })) {
        return std::string(value);
    }
    std::string text;
    for (std::size_t at = 0; at < value.size(); ++at) {
        const char next = value[at] == '^' && at + 1 < value.size() ? value[at + 1] : '\0';
        if (next == 'n' || next == '\'' || next == '^') {
            text += next == 'n' ? '\n' : (next == '\'' ? '"' : '^');
            ++at;
        } else if (value[at] != '"') {
            text += value[at];
        }
    }
    return text;
}

std::string encodeParameter(std::string_view text) {
    std::string value;
    for (const char c : text) {
        if (c == '\n') {
            value += "^n";
        } else if (c == '"') {
            value += "^'";
        } else if (c == '^') {
            value += "^^";
        } else if (static_cast<unsigned char>(c) >= ' ') {
            value += c;
        }
    }
    return value.find_first_of(":;,") == std::string::npos ? value : '"' + value + '"';
}

template <class Items>
auto* named(Items& items, std::string_view name) {
    const auto found = std::find_if(items.begin(), items.end(),
                                    [&](const Property& each) { return each.name() == name; });
    return found == items.end() ? nullptr : &*found;
}

template <class Children>
auto entriesAmong(Children& children) {
    std::vector<decltype(children.data())> found;
    for (auto& child : children) {
        if (child.isEntry()) found.push_back(&child);
    }
    return found;
}

}  // namespace

Property::Property(std::string name, std::string value, std::vector<Parameter> parameters)
    : data_(
          std::make_shared<Data>(Data{std::move(name), std::move(value), std::move(parameters)})) {}

Property Property::ofText(std::string name, std::string_view text) {
    return {std::move(name), escapeText(text)};
}

Property::Data& Property::edit() {
    if (data_.use_count() > 1) data_ = std::make_shared<Data>(Data{name(), value(), parameters()});
    data_->source.clear();
    return *data_;
}

std::string Property::text() const {
    return unescapeText(value());
}

std::optional<std::string> Property::parameter(std::string_view name) const {
    for (const Parameter& each : parameters()) {
        if (each.name == name) return decodeParameter(trim(each.value));
    }
    return {};
}

bool Property::has(std::string_view name, std::string_view value) const {
    const auto found = parameter(name);
    return found && sameLetters(*found, value);
}

void Property::setValue(std::string value) {
    edit().value = std::move(value);
}

void Property::setParameter(std::string_view name, std::string_view text) {
    const auto count = std::count_if(parameters().begin(), parameters().end(),
                                     [&](const Parameter& each) { return each.name == name; });
    if (count == 1 && parameter(name) == text) return;
    removeParameter(name);
    edit().parameters.push_back({std::string(name), encodeParameter(text)});
}

void Property::removeParameter(std::string_view name) {
    const auto isNamed = [&](const Parameter& each) { return each.name == name; };
    if (std::any_of(parameters().begin(), parameters().end(), isNamed)) {
        std::erase_if(edit().parameters, isNamed);
    }
}

std::string Property::unfolded() const {
    std::size_t length = name().size() + 1 + value().size();
    for (const Parameter& each : parameters()) length += each.name.size() + each.value.size() + 2;
    std::string line;
    line.reserve(length);
    line.append(name());
    for (const Parameter& each : parameters()) {
        line.append(1, ';').append(each.name).append(1, '=').append(each.value);
    }
    line.append(1, ':').append(value());
    return line;
}

void Property::write(std::string& out) const {
    if (data_->source.empty()) {
        fold(unfolded(), out);
    } else {
        out += data_->source;
    }
}

const Property* Component::find(std::string_view property) const {
    return named(properties, property);
}

Property* Component::find(std::string_view property) {
    return named(properties, property);
}

std::vector<const Property*> Component::all(std::string_view property) const {
    std::vector<const Property*> found;
    for (const Property& each : properties) {
        if (each.name() == property) found.push_back(&each);
    }
    return found;
}

std::string Component::text(std::string_view property) const {
    const Property* found = find(property);
    return found != nullptr ? found->text() : "";
}

std::string Component::keyword(std::string_view property) const {
    return upper(trim(text(property)));
}

void Component::set(Property property) {
    if (Property* old = find(property.name())) {
        *old = std::move(property);
    } else {
        properties.push_back(std::move(property));
    }
}

void Component::remove(std::string_view property) {
    removeIf([&](const Property& each) { return each.name() == property; });
}

void Component::removeIf(const std::function<bool(const Property&)>& unwanted) {
    std::erase_if(properties, unwanted);
}

void Component::removeChildren(std::string_view component) {
    std::erase_if(children, [&](const Component& each) { return each.name == component; });
}

std::vector<const Component*> Component::entries() const {
    return entriesAmong(children);
}

std::vector<Component*> Component::entries() {
    return entriesAmong(children);
}

void Component::write(std::string& out) const {
    fold("BEGIN:" + name, out);
    for (const Property& property : properties) property.write(out);
    for (const Component& child : children) child.write(out);
    fold("END:" + name, out);
}

std::string Component::toString() const {
    std::string out;
    write(out);
    return out;
}

std::int64_t sequenceOf(const Component& entry) {
    return std::clamp<std::int64_t>(toInteger(entry.keyword("SEQUENCE")).value_or(0), 0,
                                    INT32_MAX - 1);
}

Component newCalendar() {
    return {"VCALENDAR", {{"VERSION", "2.0"}, {"PRODID", "-//caviar//caviar//EN"}}};
}

bool allEntries(const Component& calendar, const std::function<bool(const Component&)>& holds) {
    return !anyEntry(calendar, std::not_fn(holds));
}

bool anyEntry(const Component& calendar, const std::function<bool(const Component&)>& holds) {
    return std::any_of(calendar.children.begin(), calendar.children.end(),
                       [&](const Component& each) { return each.isEntry() && holds(each); });
}

}  // namespace caviar::ical
